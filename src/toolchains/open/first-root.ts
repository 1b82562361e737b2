// For a host that cannot take the base's packages from a mirror itself: apt fetches them, in a first, small root.
import { createReadStream, createWriteStream, mkdirSync, readFileSync } from 'node:fs';
import { join, posix } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { readTar } from '../../archive/tar';
import { mirrorHint, mirrorRefusal, wherePresent } from '../../debian/failures';
import { MIRROR_HINT } from '../../debian/mirror';
import { BASE, SUITE_VARIABLES } from '../../debian/releases';
import { machineFault } from '../../diagnostics/diagnostic';
import { usualAuthorities } from '../../http/client';
import { privatePath } from '../../plan/contract';
import { BUILD_MACHINES, type BuildMachine } from '../../runner/build-machine';
import type { Runner } from '../../runner/runner';
import { LAYER_FILES, readLayer, readLayerFile } from '../../store/layer';
import { uniqueMark } from '../../store/owner';
import { assetPath } from '../../support/assets';
import { digestOf } from '../../support/digest';
import type { TreeEntry } from '../../support/file-tree';
import { runProcess } from '../../support/process';
import { shownUrl } from '../../support/text';
import { aptSettings } from '../apt';
import { archiveToLayer } from '../archive-layer';
import { runRecipe, type JobRecipe } from '../job-part';
import type { PartContext } from '../part';
import { hasMmdebstrapFor } from './base-source';

const IMAGE = BASE.image;
const RECIPE = privatePath('base');
/** mmdebstrap quotes the shell text of each hook, which tells a user nothing. */
const HOOK_ANNOUNCEMENT = /^I: running .*hook.*/gm;

/** Without a mirror, mmdebstrap takes the one that it knows. */
async function rootFromMmdebstrap(
  mirror: string | undefined,
  machine: BuildMachine,
  folder: string,
  context: PartContext,
): Promise<void> {
  const script = assetPath('src/toolchains/open/bootstrap-root.sh');
  const { status, tail } = await runProcess('bash', [script, join(folder, LAYER_FILES), machine], {
    env: { ...process.env, ...SUITE_VARIABLES, SYNOBUILD_DEBIAN_MIRROR: mirror },
    signal: context.signal,
    onOutput: (chunk) => context.progress(chunk.toString().replace(HOOK_ANNOUNCEMENT, '').replace(/^I: /gm, '')),
    // mmdebstrap has mounts to undo.
    stopWith: 'SIGINT',
  });
  if (status === 0) return;
  const lines = tail.split('\n');
  const shown = lines.filter((line, index) => index >= lines.length - 8 || line.startsWith('E: '));
  const message = `mmdebstrap could not make the Debian base:\n${shownUrl(shown.join('\n'))}`;
  const hint = mirrorHint(tail) ?? 'Check the free disk space, of which it also needs 300 MB in /tmp.';
  throw machineFault('deploy-base', message, { hint });
}

/** Writes Debian's own image as a layer. No builder is used, as Docker's classic one mishandles a foreign platform. */
function rootFromImage(
  pull: NonNullable<Runner['exportImage']>,
  machine: BuildMachine,
  folder: string,
  context: PartContext,
): Promise<void> {
  return context.store.withScratch(async (scratch) => {
    context.progress(`taking ${IMAGE} from the engine`);
    await pull(IMAGE, join(scratch, 'root.tar'), context.signal, machine);
    await archiveToLayer(createReadStream(join(scratch, 'root.tar')), undefined, folder, context);
    const bash = await readLayerFile({ key: '', folder }, 'usr/bin/bash');
    const { name, elfMachine } = BUILD_MACHINES[machine];
    if (bash?.[18] === elfMachine) return;
    const hint = `Run: docker pull --platform linux/${machine} ${IMAGE}`;
    throw machineFault('deploy-base', `The engine's ${IMAGE} is not a ${BASE.title} for ${name}`, { hint });
  });
}

async function makeFirstRoot(machine: BuildMachine, folder: string, context: PartContext): Promise<void> {
  if (hasMmdebstrapFor(machine))
    return wherePresent(machine, (mirror) => rootFromMmdebstrap(mirror, machine, folder, context));
  const runner = await context.runner();
  if (runner.exportImage) return rootFromImage(runner.exportImage.bind(runner), machine, folder, context);
  const hint = `${MIRROR_HINT} Or start Docker.`;
  throw machineFault('deploy-base', 'No Debian mirror is known to make the base from', { hint });
}

interface Wanted {
  machine: BuildMachine;
  names: string[];
  /** docker/base/fetch.sh, and what it reads. */
  files: TreeEntry[];
  hint: string;
}

/** `work` gets the packages' files, and apt's line for the mirror that had them. */
export function withAptsDownloads(
  { machine, names, files, hint }: Wanted,
  context: PartContext,
  work: (debs: string[], sources: string) => Promise<void>,
): Promise<void> {
  return context.store.withScratch(async (scratch) => {
    const first = { key: digestOf(uniqueMark()), folder: join(scratch, 'first') };
    mkdirSync(first.folder);
    await makeFirstRoot(machine, first.folder, context);
    const certificates = { path: `${RECIPE}/certificates.pem`, content: usualAuthorities().join('\n') };
    const recipe: JobRecipe = {
      ...{ key: first.key, downloads: true, hostNetwork: true, below: [] },
      command: ['/bin/bash', `/${RECIPE}/fetch.sh`, ...names],
      files: async () => [...files, certificates, ...(await aptSettings(RECIPE))],
      failure: { code: 'deploy-base', message: 'The Debian base could not be fetched', hint },
      hintFor: mirrorHint,
      refusal: mirrorRefusal,
    };
    const runner = await context.runner();
    await runRecipe(recipe, [], { what: 'out', into: scratch }, { ...context, below: [first] }).finally(() =>
      runner.forget?.([first.key]),
    );
    const debs: string[] = [];
    for await (const { header, body } of readTar(readLayer({ key: first.key, folder: scratch }))) {
      const file = join(scratch, posix.basename(header.name));
      if (header.type === 'file') await pipeline(body, createWriteStream(file));
      if (file.endsWith('.deb')) debs.push(file);
    }
    await work(debs.sort(), readFileSync(join(scratch, 'sources.list'), 'utf8'));
  });
}
