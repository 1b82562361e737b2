import type { Cell, MatrixRecord, RecordedFailure } from '../../operations/nightly-record';
import { groupBy } from '../../collections/order';
import { plural } from '../../text/text';
import { displayPath, duration } from '../style';

export function headline({ cells, steps, packages, seconds }: MatrixRecord): string {
  const count = (items: readonly { status: string }[], status: string): number =>
    items.filter((item) => item.status === status).length;
  const unfinished = count(cells, 'cancelled') > 0 ? `, ${count(cells, 'cancelled')} not finished` : '';
  const skipped = count(cells, 'skipped') > 0 ? `, ${count(cells, 'skipped')} skipped` : '';
  const passed = count(cells, 'built') + count(cells, 'cached');
  return `${passed} of ${cells.length} passed, ${count(cells, 'failed')} failed${skipped}${unfinished}. ${plural(packages.length, 'package')} in ${duration(seconds)}; ${count(steps, 'cached')} of ${plural(steps.length, 'step')} came from the cache.`;
}

function cellNames(cells: readonly Cell[]): string {
  const groups = [...groupBy(cells, ({ project, dsm }) => `${project} on DSM ${dsm}`)];
  return groups.map(([title, all]) => `${title} (${all.map(({ platform }) => platform).join(', ')})`).join('; ');
}

export function changes({ cells }: MatrixRecord): [title: string, names: string][] {
  const named = (change: Cell['change']): string => cellNames(cells.filter((cell) => cell.change === change));
  const all: [string, string][] = [
    ['Broke since the last run', named('broke')],
    ['Mended since the last run', named('mended')],
  ];
  return all.filter(([, names]) => names);
}

/** One line for each reason, with all the cells that have it. */
export function skips({ cells }: MatrixRecord): string[] {
  const because = ({ reason = '' }: Cell): string => reason.replace(/^.*? on DSM [\d.]+:? /, '');
  const skipped = cells.filter(({ status }) => status === 'skipped');
  return [...groupBy(skipped, because)].map(
    ([reason, alike]) => `${cellNames(alike)}: skipped, because ${reason.replace(/^cannot/, 'it cannot')}`,
  );
}

export function diagnosticLine({ file, line, message }: RecordedFailure['diagnostic']): string {
  return file ? `${[displayPath(file), line].filter(Boolean).join(':')}: ${message}` : message;
}

export function firstError({ diagnostic, excerpt }: RecordedFailure): string {
  return [diagnosticLine(diagnostic), ...excerpt].join('\n');
}

export function failureTitle({ cells }: MatrixRecord, { project, phase }: RecordedFailure, index: number): string {
  return `The ${phase} step of ${project} stops ${cellNames(cells.filter(({ failure }) => failure === index))}`;
}
