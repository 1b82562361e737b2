// Debian with the usual build tools, as two parts: the packages' files, and what their scripts then make.
import { readFileSync } from 'node:fs';
import { posix } from 'node:path';
import { wherePresent } from '../../debian/failures';
import { BASE } from '../../debian/releases';
import { privatePath } from '../../plan/contract';
import { buildMachine, BUILD_MACHINES, EMULATION_HINT, HOST_MACHINE } from '../../runner/build-machine';
import type { BuildMachine } from '../../runner/build-machine';
import { assetPath } from '../../support/assets';
import { digestOf } from '../../support/digest';
import type { TreeEntry } from '../../support/file-tree';
import { remember } from '../../support/memo';
import { jobPart } from '../job-part';
import type { Part, PartContext } from '../part';
import { fetchesItself } from './base-source';

const RECIPE = privatePath('base');
/** Raise it when unpacked-root.ts writes something else. */
const LAYOUT = 1;
/** They stand for an awk, and for a /usr that needs no merging. */
const BESIDE_TOOLS = ['mawk', 'usr-is-merged'];
const SET_UP_FILES = ['base/set-up.sh', 'base/make-stubs.sh', 'dpkg.cfg', 'prepare-root.sh', 'open/download/stub.sh'];
/** What a step finds behind the stubs is part of its key too. */
const BEHIND_STUBS = ['open/download/on-demand.sh', 'open/download/git.sh'];

function recipeText(name: string): string {
  return readFileSync(assetPath('docker', name), 'utf8');
}

function recipeFiles(...names: string[]): TreeEntry[] {
  return names.map((name) => ({ path: `${RECIPE}/${posix.basename(name)}`, content: recipeText(name) }));
}

/** The packages that a step can count on, beside the essential ones. */
export function toolsOfBase(list: 'packages.txt' | 'on-demand.txt'): string[] {
  return recipeText(list).split('\n').filter(Boolean);
}

/** For a failure that is not the mirror's. */
function hintFor(machine: BuildMachine): string {
  if (machine === HOST_MACHINE) return 'Check the free disk space.';
  const fix = machine === 'amd64' ? EMULATION_HINT : 'Or unset SYNOBUILD_BUILD_MACHINE.';
  return `The runner must be able to start ${BUILD_MACHINES[machine].name} programs. ${fix}`;
}

async function unpackBase(machine: BuildMachine, folder: string, context: PartContext): Promise<void> {
  const names = [...toolsOfBase('packages.txt'), ...BESIDE_TOOLS];
  const [installed, options] = [recipeText('base/stubs.control'), recipeText('dpkg.cfg')];
  const { unpackRoot } = await import('./unpacked-root');
  if (!(await fetchesItself(machine))) {
    const { withAptsDownloads } = await import('./first-root');
    const files = recipeFiles('base/fetch.sh', 'base/stubs.control');
    return withAptsDownloads({ machine, names, files, hint: hintFor(machine) }, context, (debs, sources) =>
      unpackRoot({ debs: debs.map((file) => Promise.resolve(file)), installed, sources, options }, folder, context),
    );
  }
  const { downloadAll, withArchive } = await import('./bootstrap');
  const provided = /^Provides: (.*)/m.exec(installed)?.[1]?.split(', ');
  await wherePresent(machine, (mirror = '') =>
    withArchive(mirror, machine, context, async (archive) => {
      const debs = downloadAll(
        archive,
        archive.withDependencies([...archive.essential(), ...names], provided),
        context,
      );
      const [sources, ended] = [`deb ${mirror} ${BASE.suite} main\n`, Promise.allSettled(debs)];
      const quiet = { signal: context.signal, progress: (): void => undefined };
      await unpackRoot({ debs, installed, sources, options }, folder, quiet).finally(() => ended);
    }),
  );
}

const bases = new Map<BuildMachine, [Part, Part]>();

/** The root of most recipes. The largest tools in it are stubs: see large-tools.ts. */
export function baseParts(machine = buildMachine()): [unpacked: Part, setUp: Part] {
  return remember(bases, machine, () => {
    const isUsual = machine === 'amd64' && machine === HOST_MACHINE;
    const title = `${BASE.title} base${isUsual ? '' : ` for ${BUILD_MACHINES[machine].name}`}`;
    const unpacked: Part = {
      key: digestOf([BASE.number, machine, LAYOUT, ['packages.txt', 'base/stubs.control', 'dpkg.cfg'].map(recipeText)]),
      ...{ title, downloads: true, space: 1.5e9, effort: { bytes: 95e6, seconds: 5 }, below: [] },
      make: (folder, context) => unpackBase(machine, folder, context),
    };
    const setUp = jobPart({
      key: digestOf([unpacked.key, [...SET_UP_FILES, ...BEHIND_STUBS].map(recipeText)]),
      ...{ title: `the set-up of the ${title}`, downloads: false, effort: { bytes: 0, seconds: 3 }, below: [unpacked] },
      command: ['/bin/bash', `/${RECIPE}/set-up.sh`],
      files: () => recipeFiles(...SET_UP_FILES),
      failure: { code: 'deploy-base', message: 'The Debian base could not be set up', hint: hintFor(machine) },
    });
    return [unpacked, setUp];
  });
}
