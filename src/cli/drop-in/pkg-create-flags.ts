import { splitList } from '../../catalog/select';
import type { Generation } from '../../catalog/target';
import { warning, type Diagnostic } from '../../diagnostics/diagnostic';
import type { ToolkitBuildRequest } from '../../operations/toolkit/build';
import { depthOfLevel, type CommandLine, type Flag } from './command-line';

const INTERNAL = 'it is for use inside Synology';
const INTERNAL_SWITCHES = ['--base', '--no-builtin', '--demo', '--debug', '-m', '-u'];
const ALWAYS_FRESH = 'every step starts from the current sources, and one that has not changed is reused';
const NO_CCACHE = 'the compiler cache looks after itself';

export const PKG_CREATE_FLAGS: Flag[] = [
  { names: '-p', takes: 'NAMES', help: 'the platforms (default: those deployed)' },
  { names: '-v --version', takes: 'X.Y', help: 'the DSM version (default: that of depends)' },
  { names: '-e --env', takes: 'SECTION', help: 'take the version from this section of depends' },
  {
    names: '-x',
    takes: 'LEVEL',
    help: 'dependencies: 0 is all. DSM 4 and 5: 1 is direct ones. Later: 1 is none, 2 is direct ones',
  },
  { names: '-c', help: 'install, and collect into result_spk' },
  { names: '-I', help: 'DSM 4 and 5: install and collect. Later: do not install' },
  { names: '-i', help: 'install. DSM 4 and 5 also collect' },
  { names: '-S', on: [5, 6], help: 'DSM 4 and 5: show the output. DSM 6: do not sign' },
  { names: '--no-sign', on: [5], help: 'do not sign' },
  {
    names: '-P',
    takes: 'VALUE',
    on: [5, 7],
    help: 'DSM 4 and 5: platforms to leave out. DSM 7: how many to build at once',
  },
  { names: '-X', takes: 'NUMBER', on: [7], help: 'how many projects to build at once; 0 is the number of CPUs' },
  { names: '-j', takes: 'NUMBER', on: [5], help: 'jobs of make' },
  { names: '-J', on: [5], help: 'one job of make' },
  { names: '-z', on: [5], help: 'accepted; platforms always build in parallel' },
  { names: '-s', takes: 'SUFFIX', help: 'write to result_spk-SUFFIX and build_env-SUFFIX' },
  { names: '-l', on: [5, 7], help: 'check the request and build nothing' },
  { names: '-B', help: 'build only what an install needs and the store lacks' },
  { names: '--build-opt', takes: 'FLAGS', on: [6, 7], help: 'of the inner flags, -J, --jobs N, -N, -C and -S count' },
  { names: '--min-sdk', takes: 'X.Y', on: [6, 7], help: 'DSM 7: sets SDK_VER_MIN_REQUIRED' },
  { names: '--print-log', on: [6, 7], help: 'show the output of the steps' },
  { names: '--no-collecter', on: [7], help: 'do not collect' },
  { names: '--no-tee', on: [7], help: 'accepted; output goes to the logs' },
  { names: '-L', idle: ALWAYS_FRESH },
  { names: '--install-opt', takes: 'FLAGS', on: [6, 7], idle: 'there is no inner install tool' },
  { names: '-b', takes: 'BRANCH', idle: INTERNAL },
  { names: '-U', on: [5, 6], idle: INTERNAL },
  ...INTERNAL_SWITCHES.map((names): Flag => ({ names, on: [5], idle: INTERNAL })),
  { names: '--ccache-size', takes: 'SIZE', on: [5], idle: NO_CCACHE },
  { names: '--ccache-clean', on: [5], idle: NO_CCACHE },
];

/** What a command line means on one generation. The request still lacks its targets. */
export interface Translation {
  request: ToolkitBuildRequest;
  verbose: boolean;
  /** Platforms to leave out. */
  excluded: string[];
  diagnostics: Diagnostic[];
}

interface InnerFlags {
  makeJobs?: number;
  env: string[];
  verbose?: boolean;
}

/** Those of --build-opt. */
function readInnerFlags(text: string, diagnostics: Diagnostic[]): InnerFlags {
  const inner: InnerFlags = { env: [] };
  const hint = '--help names those that count.';
  // The inner tool reads -NC as -N -C.
  const apart = text.replace(/(?<!\S)-([A-Za-z]{2,})/g, (_, letters: string) => letters.replace(/./g, ' -$&'));
  for (const [option] of apart.matchAll(/(?:--jobs|-j|--with-ccache)[ =]?\d\w*|\S+/g)) {
    const jobs = /^(?:--jobs|-j)[ =]?(\d+)$/.exec(option)?.[1];
    if (jobs || option === '-J') inner.makeJobs = Number(jobs) || 1;
    else if (option === '-N') inner.env.push('MakeClean=No');
    else if (option === '-C') inner.env.push('CleanOnly=Yes');
    else if (option === '-S') inner.verbose = true;
    else diagnostics.push(warning('idle-flag', `${option} in --build-opt has no effect`, { hint }));
  }
  return inner;
}

function lastStage(line: CommandLine, generation: Generation): ToolkitBuildRequest['upTo'] {
  if (line.has('-l')) return 'check';
  const installs =
    generation === 5 ? ['-c', '-I', '-i'].some((name) => line.has(name)) : !line.has('-I') || line.has('-i');
  if (!installs) return line.has('-B') ? 'check' : 'build';
  return generation === 5 || (line.has('-c') && !line.has('--no-collecter')) ? 'collect' : 'install';
}

export function translate(line: CommandLine, generation: Generation): Translation {
  const diagnostics = line.check(generation);
  const old = generation === 5;
  const upTo = lastStage(line, generation);
  const inner = readInnerFlags(line.value('--build-opt') ?? '', diagnostics);
  if (line.has('-c') && !line.has('-l') && (upTo === 'check' || upTo === 'build'))
    diagnostics.push(warning('idle-flag', '-c has no effect with -I: nothing is installed to collect'));
  const atOnce =
    generation === 7 && line.has('-P') ? (line.number('-P') ?? 0) * (line.number('-X') ?? 1) : line.number('-X');
  return {
    request: {
      projects: line.words,
      depth: depthOfLevel(line.number('-x'), generation),
      upTo,
      signs: upTo === 'collect' && generation < 7 && !line.has(old ? '--no-sign' : '-S'),
      suffix: line.suffix(),
      jobs: atOnce || undefined,
      makeJobs: inner.makeJobs ?? (line.has('-J') ? 1 : line.number('-j') || undefined),
      env: inner.env,
      minSdk: line.value('--min-sdk'),
    },
    verbose: inner.verbose ?? (line.has('--print-log') || (old && line.has('-S'))),
    excluded: old ? splitList([line.value('-P')?.toLowerCase() ?? '']) : [],
    diagnostics,
  };
}
