import { treeMembers } from '../../archive/tar';
import type { Language } from '../../catalog/languages';
import type { Abi } from '../../catalog/target';
import type { TreeEntry } from '../../collections/file-tree';
import { once } from '../../collections/memo';
import { assignments, CROSS_FOLDER } from '../../plan/cross-variables';
import { buildMachine } from '../../runner/build-machine';
import { PRIVATE_FOLDER } from '../../runner/runner';
import { writeLayer } from '../../store/layer';
import type { Store } from '../../store/store';
import { assetTree } from '../../system/assets';
import { digestOf } from '../../system/digest';
import type { BuildSystems } from '../../workspace/build-systems';
import type { Environment, PartOnDemand } from '../environment';
import { gccPart } from '../open/open-environment';
import type { Part } from '../part';
import { MACHINES } from '../real-glibcs';
import { baseToolsPart, emulatorPart, glibcParts, glibcsFor, machineFor, mesonPart } from './tool-parts';

const FOLDER = CROSS_FOLDER.slice(1);
const TARGET_TOOLS = 'gcc g++ ar ranlib gcc-ar gcc-ranlib nm strip objcopy objdump readelf'.split(' ');
const COMMANDS = {
  cmake: { cmake: 'cmake.sh', ctest: 'cmake.sh' },
  meson: { meson: 'meson.sh', ninja: 'ninja.sh' },
  go: { go: 'go.sh', gofmt: 'go.sh' },
  rust: { cargo: 'cargo.sh', rustc: 'rustc.sh', rustdoc: 'rustc.sh' },
};

/** What a project gets of Go or Rust. */
export interface LanguageSupply {
  /** The same for all targets, so an engine stores it once. */
  compiler?: Part;
  /** The target's standard library, and the project's modules or crates. */
  others: Part[];
  /** Without it, the parts are made only if a step calls the compiler. */
  certain: boolean;
  /** What the launcher says where there is no compiler. */
  absence?: string;
}

export interface CrossWishes {
  systems: BuildSystems;
  abi: Abi;
  /** The project has tools or an image, which may hold what we would supply. */
  hasOwnTools: boolean;
  languages: Partial<Record<Language, LanguageSupply>>;
}

const commonFiles = once((): { files: TreeEntry[]; digest: string } => {
  const files = [
    ...assetTree('docker/cross', FOLDER),
    ...TARGET_TOOLS.map((name) => ({ path: `${FOLDER}/target/${name}`, link: '../target-tool.sh' })),
    { path: `${FOLDER}/target/pkg-config`, link: '../pkg-config.sh' },
    ...['run', 'native'].map((name) => ({ path: `${FOLDER}/${name}`, link: `${name}.sh` })),
  ];
  return { files, digest: digestOf(files) };
});

/** A command is there only for a project that names it, as one that merely looks for it would build differently. */
function ownFiles({ toolchain, target }: Environment, { systems, abi, languages }: CrossWishes): TreeEntry[] {
  const offered = { ...systems, go: languages.go, rust: languages.rust };
  const commands = Object.entries(COMMANDS).flatMap(([kind, links]) =>
    offered[kind as keyof typeof COMMANDS] ? Object.entries(links) : [],
  );
  const facts = {
    toolchain,
    build_machine: buildMachine(),
    build_cpu: buildMachine() === 'arm64' ? 'aarch64' : 'x86_64',
    qemu: MACHINES[machineFor(abi)].qemu,
    glibc_roots: glibcsFor(target, abi)
      .map(({ root }) => root)
      .join(' '),
    glibc_folders: abi.cpu === 'x86_64' ? '/lib64:/lib/x86_64-linux-gnu:/usr/lib/x86_64-linux-gnu' : '/lib',
    go_absence: languages.go?.absence ?? '',
    rust_absence: languages.rust?.absence ?? '',
  };
  return [
    { path: `${FOLDER}/toolchain`, content: assignments(facts) },
    ...commands.map(([name, script]) => ({ path: `${FOLDER}/bin/${name}`, link: `../${script}` })),
    ...(languages.rust ? [{ path: '.cargo/config.toml', link: `/${PRIVATE_FOLDER}/cross-work/cargo.toml` }] : []),
  ];
}

function toolsOnDemand({ toolchain }: Environment, { systems, hasOwnTools, languages }: CrossWishes): PartOnDemand[] {
  // A project's own image may be for another CPU.
  const isForeign = toolchain !== 'open' || hasOwnTools;
  return [
    { name: 'emulator', part: emulatorPart(), likely: systems.runsPrograms && !hasOwnTools },
    ...(systems.meson ? [{ name: 'meson', part: mesonPart(), likely: systems.callsMeson && !hasOwnTools }] : []),
    { name: 'base-tools', part: baseToolsPart() },
    ...(isForeign && (languages.rust ?? languages.go)
      ? [
          {
            name: 'native-compiler',
            part: gccPart(buildMachine() === 'arm64' ? 'aarch64-linux-gnu' : 'i686-linux-gnu'),
          },
        ]
      : []),
  ];
}

/** The environment with the launchers of docker/cross, and what they start. */
export function withLaunchers(environment: Environment, wishes: CrossWishes, store: Store): Environment {
  const supplies = Object.entries(wishes.languages);
  const certain = supplies.flatMap(([, supply]) => (supply.certain ? supply : []));
  const onDemand: PartOnDemand[] = [
    ...toolsOnDemand(environment, wishes),
    ...supplies.flatMap(([name, { certain, compiler, others }]) =>
      (certain || !compiler ? [] : [compiler, ...others]).map((part) => ({ name, part })),
    ),
  ];
  const [common, own] = [commonFiles(), ownFiles(environment, wishes)];
  const launchers: Part = {
    // Which glibc runs a test depends on what this machine can download, so those are no part of it.
    key: digestOf([common.digest, own, onDemand.map((one) => ({ ...one, part: one.part.key }))]),
    downloads: false,
    below: [],
    make: (folder) => writeLayer(folder, treeMembers([...common.files, ...own])),
  };
  const glibcs = environment.toolchain === 'open' ? glibcParts(glibcsFor(environment.target, wishes.abi), store) : [];
  const [base = [], ...rest] = environment.parts;
  return {
    ...environment,
    parts: [
      base,
      certain.flatMap(({ compiler }) => compiler ?? []),
      rest,
      certain.flatMap(({ others }) => others),
      launchers,
    ].flat(),
    onDemand: [
      ...(environment.onDemand ?? []),
      ...onDemand,
      ...glibcs.map((part) => ({ name: 'emulator', part, likely: onDemand[0]?.likely })),
    ],
  };
}
