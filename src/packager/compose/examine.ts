// Has Compose check a file against its specification, and asks the registries which CPUs its images are for.
import { posix } from 'node:path';
import type { Target } from '../../catalog/target';
import { messageOf, usageFault, warning, type Diagnostic } from '../../diagnostics/diagnostic';
import { privatePath } from '../../plan/contract';
import { isFolder } from '../../project/locate';
import { readProjectText } from '../../project/project-files';
import type { Refusal } from '../../providers/provider';
import { readLayerFile } from '../../store/layer';
import { digestOf } from '../../support/digest';
import { compareVersions } from '../../support/order';
import { composePart } from '../../toolchains/compose';
import { jobPart } from '../../toolchains/job-part';
import { baseParts } from '../../toolchains/open/base';
import { recipe, RECIPES } from '../../toolchains/open/recipes';
import { deployParts } from '../../toolchains/part';
import type { Variant } from '../file/spk-file';
import { Names } from '../package/names';
import { settingsOf } from '../package/settings';
import type { Fetching } from '../source/unpack';
import { readCompose, type ComposeFile } from './compose-file';

/** Docker's names for the CPUs that Container Manager serves. */
const ARCHITECTURES: Record<string, string> = { x86_64: 'amd64', aarch64: 'arm64' };

type Services = Record<string, { image?: string; build?: unknown; platform?: string }>;

export interface Examined {
  /** Those whose registry has answered. */
  images: { name: string; architectures: string[]; place: Refusal['place'] }[];
  diagnostics: Diagnostic[];
}

/** Nothing in a dry run, unless the store has it. */
async function servicesOf(variant: Variant, compose: ComposeFile, { store, lend }: Fetching): Promise<Services> {
  const names = new Names(variant, settingsOf(variant));
  const beside = compose.files
    .filter((path) => !isFolder(posix.join(variant.project.folder, compose.folder, path)))
    .map((path) => ({
      path: privatePath('tree', path),
      content: /(env|\.ya?ml)$|env\./.test(path)
        ? readProjectText(variant.project.folder, posix.join(compose.folder, path))
        : '',
    }));
  const content = compose.write((name, place) =>
    JSON.stringify(names.sample(name, place)).slice(1, -1).replaceAll('$', '$$$$'),
  );
  const files = [
    ...recipe('download/compose-config.sh').files,
    ...beside,
    { path: privatePath('tree', 'compose.yaml'), content },
  ];
  const part = jobPart({
    ...{
      key: digestOf([files, composePart().key]),
      downloads: false,
      below: [...baseParts(), composePart()],
      files: () => files,
    },
    command: [`/${RECIPES}/download/compose-config.sh`],
    failure: { code: 'compose', message: 'Compose could not be run', hint: 'Check the free disk space.' },
  });
  const layer = store.find('parts', part.key) ?? (await lend?.((context) => deployParts([part], context)))?.[0];
  const answer = layer ? String(await readLayerFile(layer, 'opt/synobuild/compose-answer')) : '{}';
  if (answer.startsWith('{')) return (JSON.parse(answer) as { services?: Services }).services ?? {};
  const said = answer
    .replace(/^(validating|parsing) \S+: /, '')
    .replaceAll(`/${privatePath('tree')}/`, '')
    .replace(/\s+/g, ' ')
    .trim();
  const path = /\b(?:services|volumes|networks|configs|secrets)[.[][\w.[\]-]*/.exec(said)?.[0].match(/[\w-]+/g) ?? [];
  const [service, extra] = [/service "([^"]+)"/.exec(said)?.[1], /Additional property (\S+)/.exec(said)?.[1]];
  const key = [...(path.length === 0 && service ? ['services', service] : path), ...(extra ? [extra] : [])];
  const place = compose.placeOf(key.map((step) => (/^\d+$/.test(step) ? Number(step) : step)));
  throw usageFault('compose', `Compose refuses this: ${said}`, {
    ...place,
    hint: 'Correct it by the Compose specification.',
  });
}

export async function examineCompose(variant: Variant, fetching: Fetching & { offline?: boolean }): Promise<Examined> {
  const compose = readCompose(variant);
  const examined: Examined = { images: [], diagnostics: [...compose.diagnostics] };
  const { architecturesOf } = await import('../../store/registry/images');
  const ask = async ([service, { image: name, build, platform }]: [string, Services[string]]): Promise<void> => {
    const [, only] = platform?.split('/') ?? [];
    if (only)
      examined.images.push({
        name: `the service ${service}`,
        architectures: [ARCHITECTURES[only] ?? only],
        place: compose.placeOf(['services', service, 'platform']),
      });
    if (!name || build) return;
    const place = compose.placeOf(['services', service, 'image']);
    const unchecked = (why: string, hint: string): void =>
      void examined.diagnostics.push(
        warning('image-unchecked', `Which CPUs ${name} is for is not known: ${why}`, { ...place, hint }),
      );
    if (fetching.offline) return unchecked('--offline is set', 'Build once without it.');
    const architectures = await architecturesOf(name).catch((thrown: unknown) => {
      unchecked(
        `its registry does not tell, as ${messageOf(thrown)}`,
        'Check its name and the network. If it lacks a CPU, list that under platforms.except.',
      );
      return null;
    });
    if (architectures === undefined)
      throw usageFault('compose', `The registry has no ${name}`, { ...place, hint: 'Correct its name or tag.' });
    if (architectures) examined.images.push({ name, architectures, place });
  };
  for (const service of Object.entries(await servicesOf(variant, compose, fetching))) await ask(service);
  return examined;
}

export function composeRefusal(
  variant: Variant,
  { dsm, compiler }: Target,
  examined?: Examined,
): Omit<Refusal, 'code'> | undefined {
  if (!variant.spec.compose) return undefined;
  const [own, hint] = [ARCHITECTURES[compiler.abi.cpu], 'Leave this platform out.'];
  if (!own || compareVersions(dsm, '7.2') < 0)
    return { message: 'Container Manager needs DSM 7.2 and a 64-bit CPU', hint, place: variant.placeOf('compose') };
  const image = examined?.images.find(({ architectures }) => !architectures.includes(own));
  return (
    image && {
      message: `${image.name} is only for ${image.architectures.join(', ') || 'other systems'}`,
      hint,
      place: image.place,
    }
  );
}
