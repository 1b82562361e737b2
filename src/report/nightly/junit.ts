import type { Cell, MatrixRecord } from '../../operations/nightly-record';
import { isError } from '../../diagnostics/diagnostic';
import { groupBy } from '../../collections/order';
import { markupText } from '../markup';
import { diagnosticLine, firstError } from './words';

function testCase(
  { project, dsm, platform, status, seconds, reason, failure: index }: Cell,
  { failures }: MatrixRecord,
): string {
  const failure = failures[index ?? -1];
  const body = failure
    ? `<failure message="${markupText(failure.diagnostic.message)}">${markupText(firstError(failure))}</failure><system-out>${markupText(failure.log)}</system-out>`
    : reason
      ? `<skipped message="${markupText(reason)}"/>`
      : status === 'cancelled'
        ? '<skipped/>'
        : '';
  return `    <testcase classname="${markupText(project)}" name="${platform} on DSM ${dsm}" time="${seconds}">${body}</testcase>\n`;
}

function suite(name: string, cases: readonly string[], failures: number): string {
  return `  <testsuite name="${markupText(name)}" tests="${cases.length}" failures="${failures}">\n${cases.join('')}  </testsuite>\n`;
}

/** A suite for each project, and one for errors that belong to no step, such as lint's. */
export function junitXml(record: MatrixRecord): string {
  const suites = [...groupBy(record.cells, ({ project }) => project)].map(([project, cells]) =>
    suite(
      project,
      cells.map((cell) => testCase(cell, record)),
      cells.filter(({ status }) => status === 'failed').length,
    ),
  );
  const others = record.diagnostics
    .filter(isError)
    .map(
      (one) =>
        `    <testcase classname="synobuild" name="${markupText(one.code)}"><failure message="${markupText(diagnosticLine(one))}"/></testcase>\n`,
    );
  if (others.length > 0) suites.push(suite('synobuild', others, others.length));
  return `<?xml version="1.0" encoding="UTF-8"?>\n<testsuites name="synobuild nightly" time="${record.seconds}">\n${suites.join('')}</testsuites>\n`;
}
