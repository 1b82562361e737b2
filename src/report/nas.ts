import type { InstallResult, LogText, NasInfo, NasResult } from '../operations/results';
import { indent } from './diagnostics';
import type { Answer } from './output';
import { printable, table } from './style';

export function nasTitle({ host, model, platform, dsm, build, update }: NasInfo): string {
  return printable(`${host}: ${model} (${platform}), DSM ${dsm}-${build}${update ? ` Update ${update}` : ''}`);
}

export function logListing(logs: readonly LogText[]): string {
  return printable(logs.map(({ file, text }) => `${file}:\n${indent(text.trimEnd())}\n`).join(''));
}

/** A failed start is told in the service's log, and again in DSM's. A log that has nothing of its own is left out. */
function withoutRepeats(logs: readonly LogText[]): LogText[] {
  const lines = ({ text }: LogText): string[] => text.split('\n').map((line) => line.trim());
  const repeats = (log: LogText, other: LogText): boolean => lines(log).every((line) => other.text.includes(line));
  return logs.filter(
    (log, index) =>
      !logs.some((other, at) => at !== index && repeats(log, other) && (at < index || !repeats(other, log))),
  );
}

export function statusListing({ nas, packages, ...rest }: NasResult): Answer {
  const rows = packages.map(({ name, version, state }) => [name, version ?? '', state]);
  return { ...rest, json: { nas, packages }, text: printable(table(rows)) || 'No package is installed\n' };
}

/** Its last line says how things were left. */
export function outcomeListing({ nas, packages, logs, ok, diagnostics }: NasResult | InstallResult): Answer {
  const lines = packages.map((one) => {
    if (ok && one.state === 'absent') return `${one.name} was uninstalled from ${nas.host}\n`;
    const state =
      one.state === 'absent' ? 'not installed' : one.state === 'unknown' ? 'in an unknown state' : one.state;
    const check = 'checked' in one && one.checked !== null ? `, and its check ${one.checked ? 'passes' : 'fails'}` : '';
    return `${[one.name, one.version].filter(Boolean).join(' ')} is ${state} on ${nas.host}${check}\n`;
  });
  const text = logListing(withoutRepeats(logs)) + printable(lines.join('') || `Nothing was changed on ${nas.host}\n`);
  return { ok, diagnostics, json: { nas, packages, logs }, text };
}
