// Gives a project the launchers of docker/cross and those of its providers, with what they may start.
import { treeMembers } from '../archive/tar';
import type { Variables } from '../plan/compiler-variables';
import { assignments, CROSS_FOLDER } from '../plan/cross-variables';
import type { LauncherUse, Source } from '../plan/steps';
import { LAUNCHER_VARIABLES } from '../project/mentions';
import type { Launchers, Use } from '../providers/provider';
import { buildMachine } from '../runner/build-machine';
import { writeLayer } from '../store/layer';
import type { Store } from '../store/store';
import { assetTree } from '../support/assets';
import { digestOf } from '../support/digest';
import type { TreeEntry } from '../support/file-tree';
import { remember } from '../support/memo';
import { baseToolsPart, emulatorPart, glibcParts, glibcsFor, machineFor } from '../toolchains/emulators';
import type { PartOnDemand } from '../toolchains/environment';
import { gccPart, linkTimeOptimiser } from '../toolchains/open/gcc';
import type { Part } from '../toolchains/part';
import { MACHINES } from '../toolchains/real-glibcs';

const FOLDER = CROSS_FOLDER.slice(1);
const TARGET_TOOLS = 'gcc g++ ar ranlib gcc-ar gcc-ranlib nm strip objcopy objdump readelf'.split(' ');
const LINKS: TreeEntry[] = [
  ...TARGET_TOOLS.map((name) => ({ path: `${FOLDER}/target/${name}`, link: '../target-tool.sh' })),
  { path: `${FOLDER}/target/pkg-config`, link: '../pkg-config.sh' },
  ...['run', 'native'].map((name) => ({ path: `${FOLDER}/${name}`, link: `${name}.sh` })),
];
const CONFIGURES = /\bconfigure\b|\bConfigOpt\b|\bCONFIG_SITE\b/;
const OWN_COMPILER = /\$[({]?(?:CC|CXX|ToolChain\w+|CROSS_COMPILE)(?:32|64)?\b|\/env(?:32|64)?\.mak/;

const folders = new Map<string, { files: TreeEntry[]; digest: string }>();
const habits = new WeakMap<Source, Record<'namesOurs' | 'configures' | 'isAimed', boolean>>();

function scriptsIn(folder: string): { files: TreeEntry[]; digest: string } {
  return remember(folders, folder, () => {
    const files = assetTree(folder, FOLDER);
    return { files, digest: digestOf(files) };
  });
}

/** A part of these files. `digest` stands for their content. */
export function filesPart(files: readonly TreeEntry[], digest = digestOf(files)): Part {
  return { key: digest, downloads: false, below: [], make: (folder) => writeLayer(folder, treeMembers(files)) };
}

function ownFiles(
  { toolchain: { toolchain, target }, compiler: { abi } }: Use,
  all: readonly Launchers[],
): TreeEntry[] {
  const facts: Variables = {
    toolchain,
    build_machine: buildMachine(),
    build_cpu: buildMachine() === 'arm64' ? 'aarch64' : 'x86_64',
    qemu: MACHINES[machineFor(abi)].qemu,
    glibc_roots: glibcsFor(target, abi)
      .map(({ root }) => root)
      .join(' '),
    glibc_folders: abi.cpu === 'x86_64' ? '/lib64:/lib/x86_64-linux-gnu:/usr/lib/x86_64-linux-gnu' : '/lib',
  };
  Object.assign(facts, ...all.map((one) => one.facts));
  // A command is there only for a project that names it, as one that merely looks for it would build differently.
  const commands = all.flatMap((one) => Object.entries(one.commands ?? {}));
  return [
    { path: `${FOLDER}/toolchain`, content: assignments(facts) },
    ...commands.map(([name, script]) => ({ path: `${FOLDER}/bin/${name}`, link: `../${script}` })),
  ];
}

interface Offer {
  /** By the provider's name. */
  launchers: [string, Launchers][];
  /** Those of the providers. */
  onDemand: PartOnDemand[];
  changesRoot: boolean;
}

/** Nothing for a project that could use none of our defaults for cross-compiling. */
export function launchersFor(
  use: Use,
  offer: Offer,
  store: Store,
): { part: Part; onDemand: PartOnDemand[]; use: LauncherUse } | undefined {
  const [{ source, toolchain, compiler }, all] = [use, offer.launchers.map(([, one]) => one)];
  const { namesOurs, configures, isAimed } = remember(habits, source, () => ({
    namesOurs: LAUNCHER_VARIABLES.some((name) => source.snapshot.mentions.has(name)),
    configures: CONFIGURES.test(source.texts.all),
    isAimed: OWN_COMPILER.test(source.texts.all),
  }));
  if (!namesOurs && !configures && all.every(({ isPassive }) => isPassive)) return undefined;

  const isOpen = toolchain.toolchain === 'open';
  const likely = source.texts.scripts.includes('SYNOBUILD_RUN') || all.some(({ runsPrograms }) => runsPrograms);
  const needsCompiler = (!isOpen || offer.changesRoot) && all.some(({ needsNativeCompiler }) => needsNativeCompiler);
  const native = buildMachine() === 'arm64' ? 'aarch64-linux-gnu' : 'i686-linux-gnu';
  const onDemand: PartOnDemand[] = [
    { name: 'emulator', part: emulatorPart(), likely },
    { name: 'base-tools', part: baseToolsPart() },
    ...(needsCompiler ? [{ name: 'native-compiler', part: gccPart(native) }, linkTimeOptimiser(native)] : []),
  ];
  const withScripts = offer.launchers.filter(([, { commands, variables }]) => commands ?? variables);
  const scripts = ['docker/cross', ...withScripts.map(([name]) => `src/providers/${name}/launchers`)].map(scriptsIn);
  const own = [...LINKS, ...ownFiles(use, all)];
  // Which glibc runs a test depends on what this machine can download, so those are no part of the key.
  const keys = [...onDemand, ...offer.onDemand].map(({ name, part }) => [name, part.key]);
  const glibcs = isOpen ? glibcParts(glibcsFor(toolchain.target, compiler.abi), store) : [];
  return {
    part: filesPart(
      [...scripts.flatMap(({ files }) => files), ...own],
      digestOf([scripts.map(({ digest }) => digest), own, keys]),
    ),
    onDemand: [...onDemand, ...glibcs.map((part) => ({ name: 'emulator', part, likely }))],
    use: {
      countsOnDefaults: namesOurs || !(isAimed || all.some((one) => one.isAimed)),
      helperTools: all.flatMap(({ makesHelpers }) => makesHelpers ?? []),
    },
  };
}
