import { warning } from '../diagnostics/diagnostic';
import type { Answer } from '../report/output';
import { displayPath } from '../report/style';
import { plural } from '../support/text';
import { isFolder } from '../project/locate';
import type { Exported } from './export';
import type { Serving } from './server';

export function servingListing(folders: readonly string[], serving: Serving): Answer {
  const { addresses, listening, isReachable, files } = serving;
  const howToAdd = 'In Package Center, open Settings, Package Sources and Add, and give this location:';
  const advice = isReachable
    ? [howToAdd, ...addresses.map((one) => `  ${one}`)]
    : addresses[0] !== listening
      ? [`Links begin with ${addresses[0]}, which no NAS can reach. Give --base-url a name that it knows.`]
      : ['Only this machine can reach it. For a NAS, add --host 0.0.0.0, or put a proxy in front and add --base-url.'];
  const heading = `Serving ${plural(files, 'package')} from ${folders.map(displayPath).join(', ')} at ${listening}`;
  const hint = 'What a build puts there will be served.';
  const missing = folders.filter((folder) => !isFolder(folder));
  return {
    json: { url: addresses[0], addresses, listening, folders, files },
    text: `${[heading, ...advice].join('\n')}\n`,
    diagnostics: missing.map((folder) => warning('no-folder', `There is no ${displayPath(folder)} yet`, { hint })),
  };
}

export function exportListing({ page, files, diagnostics }: Exported): Answer {
  const lines = [
    `Wrote ${displayPath(page)} and ${plural(files, 'package')}.`,
    'People can download from any static host. Package Center itself needs the server: synobuild serve',
  ];
  return { json: { page, files }, text: lines.map((line) => `${line}\n`).join(''), diagnostics };
}
