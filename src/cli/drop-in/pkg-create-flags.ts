import { splitList } from '../../catalog/select';
import type { Generation } from '../../catalog/target';
import { warning, type Diagnostic } from '../../core/diagnostic';
import type { StepFlags } from '../options';
import type { CommandLine, Flag } from './flags';

const INTERNAL = 'it is for use inside Synology';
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
  ...['--base', '--no-builtin', '--demo', '--debug', '-m', '-u'].map((names): Flag => ({
    names,
    on: [5],
    idle: INTERNAL,
  })),
  { names: '--ccache-size', takes: 'SIZE', on: [5], idle: NO_CCACHE },
  { names: '--ccache-clean', on: [5], idle: NO_CCACHE },
];

/** What a command line asks for, in our terms. */
export interface PkgCreateRequest {
  flags: StepFlags;
  builds: boolean;
  installs: boolean;
  collects: boolean;
  signs: boolean;
  excluded: string[];
  makeJobs?: number;
  diagnostics: Diagnostic[];
}

function applyBuildOptions(text: string, request: PkgCreateRequest): void {
  const { flags } = request;
  // The inner tool reads -NC as -N -C.
  const apart = text.replace(/(?<!\S)-([A-Za-z]{2,})/g, (_, letters: string) => letters.replace(/./g, ' -$&'));
  for (const [option] of apart.matchAll(/(?:--jobs|-j|--with-ccache)[ =]?\d\w*|\S+/g)) {
    const jobs = /^(?:--jobs|-j)[ =]?(\d+)$/.exec(option)?.[1];
    if (jobs || option === '-J') request.makeJobs = Number(jobs) || 1;
    else if (option === '-N') flags.env?.push('MakeClean=No');
    else if (option === '-C') flags.env?.push('CleanOnly=Yes');
    else if (option === '-S') flags.verbose = true;
    else
      request.diagnostics.push(
        warning('idle-flag', `${option} in --build-opt has no effect`, { hint: '--help names those that count.' }),
      );
  }
}

export function translate(line: CommandLine, generation: Generation): PkgCreateRequest {
  const diagnostics = line.check(generation);
  const old = generation === 5;
  const level = line.number('-x');
  const depth = level === 0 ? Infinity : (level ?? (old ? 0 : 1)) - (old ? 0 : 1);
  const installs =
    !line.has('-l') && (old ? ['-c', '-I', '-i'].some((name) => line.has(name)) : !line.has('-I') || line.has('-i'));
  const collects = installs && (old || (line.has('-c') && !line.has('--no-collecter')));
  const atOnce =
    generation === 7 && line.has('-P') ? (line.number('-P') ?? 0) * (line.number('-X') ?? 1) : line.number('-X');
  const request: PkgCreateRequest = {
    flags: {
      ...(depth === 0 ? { deps: false } : { depth: depth === Infinity ? 0 : depth }),
      jobs: atOnce || undefined,
      verbose: line.has('--print-log') || (old && line.has('-S')),
      env: [],
    },
    builds: installs || !(line.has('-l') || line.has('-B')),
    installs,
    collects,
    signs: collects && generation < 7 && !line.has(old ? '--no-sign' : '-S'),
    excluded: old ? splitList([line.value('-P')?.toLowerCase() ?? '']) : [],
    makeJobs: line.has('-J') ? 1 : line.number('-j') || undefined,
    diagnostics,
  };
  applyBuildOptions(line.value('--build-opt') ?? '', request);
  if (line.has('-c') && !installs && !line.has('-l'))
    diagnostics.push(warning('idle-flag', '-c has no effect with -I: nothing is installed to collect'));
  return request;
}
