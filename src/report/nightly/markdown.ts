import type { MatrixRecord } from '../../operations/nightly/record';
import { verdictOf } from '../../operations/nightly/history';
import { groupBy } from '../../support/order';
import { indent } from '../diagnostics';
import { printable } from '../style';
import { changes, diagnosticLine, failureTitle, firstError, headline, reportTitle, skips } from './words';

/** CI systems cut a summary off at about a megabyte. */
const MAX_SHOWN = 20;

function plain(text: string): string {
  return printable(text)
    .replace(/\s+/g, ' ')
    .replace(/[\\`*_[\]<>|&~#!@]/g, '\\$&');
}

function codeBlock(text: string): string {
  return indent(printable(text), '    ');
}

export function markdownSummary(record: MatrixRecord): string {
  const { cells, failures, diagnostics } = record;
  const rows = [...groupBy(cells, ({ project, dsm }) => `${plain(project)} | ${dsm}`)].map(([title, all]) => {
    const passed = all.filter((cell) => verdictOf(cell) === 'passed');
    const failed = all.filter((cell) => verdictOf(cell) === 'failed').map(({ platform }) => platform);
    return `| ${title} | ${passed.length} of ${all.length} | ${failed.join(', ')} |`;
  });
  const blocks = [
    `## ${reportTitle(record)}`,
    plain(headline(record)),
    ...changes(record).map(([title, names]) => `**${title}:** ${plain(names)}`),
    ...(rows.length > 0 ? [['| Project | DSM | Passed | Failed |', '|---|---|---|---|', ...rows].join('\n')] : []),
    ...(skips(record).length > 0
      ? [
          '### Skipped',
          skips(record)
            .slice(0, MAX_SHOWN)
            .map((line) => `- ${plain(line)}`)
            .join('\n'),
        ]
      : []),
    ...failures
      .slice(0, MAX_SHOWN)
      .flatMap((failure, index) => [
        `### ${plain(failureTitle(record, failure, index))}`,
        codeBlock(firstError(failure)),
      ]),
    ...(diagnostics.length > 0
      ? ['### Findings', codeBlock(diagnostics.slice(0, MAX_SHOWN).map(diagnosticLine).join('\n'))]
      : []),
    ...(Math.max(failures.length, diagnostics.length) > MAX_SHOWN ? ['report.html has the rest.'] : []),
  ];
  return `${blocks.join('\n\n')}\n`;
}
