import { createReadStream, mkdirSync, statSync } from 'node:fs';
import { join, posix } from 'node:path';
import { text } from 'node:stream/consumers';
import type { Target } from '../catalog/target';
import { privatePath } from '../plan/contract';
import { assetTree } from '../support/assets';
import { machineFault, type Diagnostic } from '../diagnostics/diagnostic';
import { digestOf } from '../support/digest';
import { remember } from '../support/memo';
import { readTar, treeMembers, type TarMember } from '../archive/tar';
import { deployParts, type DeployContext } from '../toolchains/part';
import { rehearsalParts } from './root';
import { LAYER_FILES, writeLayer } from '../store/layer';
import { withLease } from '../store/lease';
import { isStartable } from '../package/model/info';
import { chooseGlibcs, type ChosenGlibc, type GlibcChoice } from './glibc-choice';
import { judgeRehearsal, type RehearsalEvent } from './judge';
import { INPUTS, nulTerminated, stageFiles, type Staged, type Timing } from './stage-files';

const SCRIPTS = privatePath('rehearse');
const MAX_DETAIL = 1 << 16;

export interface Rehearsal extends Timing {
  target: Target;
  next: Staged;
  /** Without it, the package is upgraded from itself. */
  previous?: Staged;
  /** KEY=VALUE, in place of a wizard's defaults. */
  answers: string[];
  network: boolean;
}

async function readEvents(folder: string): Promise<RehearsalEvent[]> {
  const found = new Map<string, RehearsalEvent['details']>();
  for await (const { header, body } of readTar(createReadStream(join(folder, LAYER_FILES)))) {
    const { dir, base } = posix.parse(header.name);
    if (header.type === 'file' && header.size < MAX_DETAIL)
      remember(found, dir, (): RehearsalEvent['details'] => ({}))[base] = await text(body);
  }
  return [...found.keys()].sort().map((key) => {
    const { what = '', ...details } = found.get(key) ?? {};
    const [stage = '', name = '', status = ''] = what.split('\n');
    return { stage, name, status, details };
  });
}

/** One fresh NAS, on which `first` is installed and then upgraded to `second`. */
function play(
  rehearsal: Rehearsal & GlibcChoice,
  first: Staged,
  second: Staged | undefined,
  context: DeployContext,
): Promise<RehearsalEvent[]> {
  const cast = Object.entries({ first, ...(second && { second }) });
  return context.store.withScratch(async (scratch) => {
    const packages = { key: digestOf(scratch), folder: join(scratch, 'packages') };
    mkdirSync(packages.folder);
    const copies = cast.map(([role, { file }]): TarMember => ({
      header: { name: `${INPUTS}/${role}/package.spk`, size: statSync(file.path).size, mode: 0o644 },
      body: createReadStream(file.path),
    }));
    const folders = treeMembers(cast.map(([role]) => ({ path: `${INPUTS}/${role}` })));
    await writeLayer(packages.folder, [...folders, ...copies]);
    let output = '';
    const runner = await context.runner();
    const status = await runner.run({
      root: await deployParts([...rehearsalParts(), ...rehearsal.parts], context),
      files: [
        ...assetTree('docker/rehearse', SCRIPTS),
        ...cast.flatMap(([role, staged]) => stageFiles(role, staged, rehearsal.target, rehearsal, rehearsal.glibcs)),
        { path: `${INPUTS}/answers`, content: nulTerminated(rehearsal.answers) },
      ],
      layers: [packages],
      command: ['/bin/bash', `/${SCRIPTS}/play.sh`, 'first', second ? 'second' : '-'],
      network: rehearsal.network,
      keep: { what: 'out', into: scratch },
      onOutput: (chunk) => void (output = (output + chunk.toString()).slice(-2000)),
      signal: context.signal,
    });
    if (status === 0) return readEvents(scratch);
    const hint = 'A script of the package may have killed it.';
    throw machineFault('rehearsal', `The rehearsal ended with status ${status}:\n${output.trim()}`, { hint });
  });
}

export async function rehearse(
  request: Rehearsal,
  deploying: DeployContext,
): Promise<{ events: RehearsalEvent[]; glibcs: ChosenGlibc[]; diagnostics: Diagnostic[] }> {
  const { next, previous, target, timeoutSeconds } = request;
  const context = { ...deploying, preparing: 'synobuild rehearse --prepare' };
  await deployParts(rehearsalParts(), context);
  const payloads = [next, previous].flatMap((staged) => staged?.payload ?? []);
  const rehearsal = { ...request, ...(await chooseGlibcs(payloads, target, context)) };
  const keys = [...rehearsalParts(), ...rehearsal.parts].map(({ key }) => key);
  const [fresh, upgraded] = await withLease(context.store, keys, async () => [
    await play(rehearsal, next, previous ? undefined : next, context),
    previous ? await play(rehearsal, previous, next, context) : [],
  ]);
  const arrival = upgraded.findIndex(({ stage, name }) => stage === 'upgrade' && name === 'stopped');
  const isOld = (event: RehearsalEvent): boolean =>
    upgraded.includes(event) &&
    (arrival < 0 || upgraded.indexOf(event) <= arrival || (event.stage === 'upgrade' && event.name.endsWith('uninst')));
  const { info } = next.file;
  for (const event of upgraded.filter(({ stage }) => stage === 'install' || stage === 'restart'))
    event.stage = `${event.stage} of the old version`;
  const events = [...fresh, ...upgraded];
  const diagnostics = judgeRehearsal(events, {
    spkOf: (event) => (previous && isOld(event) ? previous : next).file.path,
    port: Number(info.get('adminport')),
    startable: isStartable(Object.fromEntries(info)),
    timeoutSeconds,
  });
  return { events, glibcs: rehearsal.glibcs, diagnostics: [...rehearsal.diagnostics, ...diagnostics] };
}
