import { chmodSync, existsSync, mkdirSync, readFileSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { assetPath } from '../../system/assets';
import { machineFault } from '../../diagnostics/diagnostic';
import { once } from '../../collections/memo';
import { readIfThere } from '../../system/files';
import { findProgram, runProcess } from '../../system/process';
import { withFolders, type TreeEntry } from '../../collections/file-tree';
import { openCompilerCache } from '../../store/compiler-caches';
import { LAYER_DELETIONS, LAYER_FILES, readPathList, writePathList } from '../../store/layer';
import type { Store } from '../../store/store';
import {
  CACHE_FOLDER,
  CPU_POOL,
  HOSTNAME,
  LimitExceeded,
  MAX_CPUS,
  PRIVATE_FOLDER,
  type Job,
  type Reach,
  type Runner,
} from '../runner';
import { withinLimits } from '../watchdog';
import { carriedBubblewrap } from './bubblewrap';
import { findDeletions } from './deletions';
import { gaugesOf } from './gauges';
import { AS_ROOT, checkNamespaces, HOST_ENV, installCommand } from './host';
import { fewerLayers } from './merged-layers';
import { seccompFilter } from './seccomp';
import { UnpackedLayers } from './unpacked-layers';

/** OVL_MAX_STACK in the kernel. */
const MAX_LOWERS = 500;
/** Walking an environment takes longer than a small step does. */
const TRUST_ROOT_MS = 3_600_000;
const CANNOT_EXECUTE = 126;
const PACKAGE_OF = { unshare: 'util-linux', setpriv: 'util-linux', mount: 'mount', tar: 'tar' };

function writeTree(folder: string, entries: readonly TreeEntry[]): void {
  for (const { path, content, executable, link } of withFolders([{ path: '.' }, ...entries])) {
    const file = join(folder, path);
    if (link !== undefined) symlinkSync(link, file);
    else {
      if (content === undefined) mkdirSync(file);
      else writeFileSync(file, content);
      chmodSync(file, content === undefined || executable ? 0o755 : 0o644);
    }
  }
}

/** What an engine would provide. */
function systemFiles(): TreeEntry[] {
  const resolver = existsSync('/etc/resolv.conf') ? readFileSync('/etc/resolv.conf', 'utf8') : '';
  return [
    ...['dev', 'proc', CACHE_FOLDER, CPU_POOL, `${PRIVATE_FOLDER}/out`].map((path) => ({ path })),
    { path: 'etc/resolv.conf', content: resolver },
    { path: 'etc/hosts', content: `127.0.0.1 localhost ${HOSTNAME}\n::1 localhost\n` },
    { path: 'etc/hostname', content: `${HOSTNAME}\n` },
  ];
}

class LocalRunner implements Runner {
  readonly name = 'local';

  readonly #unpacked: UnpackedLayers;

  /** sandbox.sh adds the pipe. */
  readonly #cpuPool = once(() => {
    const folder = this.store.folder('cpus');
    for (let cpu = 0; cpu < MAX_CPUS; cpu++) {
      if (!existsSync(join(folder, String(cpu)))) writeFileSync(join(folder, String(cpu)), '');
    }
    return folder;
  });

  constructor(
    private readonly store: Store,
    private readonly env: NodeJS.ProcessEnv,
  ) {
    this.#unpacked = new UnpackedLayers(store);
  }

  async run(job: Job): Promise<number> {
    const root = await this.#unpacked.lowersOf(job.root, TRUST_ROOT_MS, job.signal);
    const layers = await this.#unpacked.lowersOf(fewerLayers(job.layers, MAX_LOWERS - root.length - 1), 0, job.signal);
    return this.store.withScratch(async (folder) => {
      writeTree(join(folder, 'files'), [...systemFiles(), ...job.files]);
      writeFileSync(join(folder, 'seccomp'), seccompFilter());
      const lowers = [...root, { folder: join(folder, 'files'), deletes: false }, ...layers].reverse();
      // Short names, because all mount options must fit in one page.
      lowers.forEach((lower, index) => symlinkSync(lower.folder, join(folder, String(index))));

      const args = [
        ...AS_ROOT,
        '--mount',
        ...['setpriv', '--pdeathsig', 'KILL', 'bash', assetPath('src/runner/local/sandbox.sh')],
        lowers.map((_, index) => index).join(':'),
        ...(job.cache ? [openCompilerCache(this.store, job.cache), this.#cpuPool()] : ['', '']),
        job.network ? 'online' : 'offline',
        job.onOutput ? 'batch' : 'terminal',
        job.keep?.what ?? 'nothing',
        ...job.command,
      ];
      const { disk = Infinity } = job.limits ?? {};
      const env = { ...this.env, MEASURE_DISK: disk < Infinity ? 'yes' : '' };
      let leader: number | undefined;
      const onStart = (pid?: number): void => void (leader = pid);
      const { tail } = await withinLimits(
        job,
        gaugesOf(() => leader),
        (signal) =>
          runProcess('unshare', args, {
            cwd: folder,
            env,
            signal,
            onStart,
            onOutput: job.onOutput,
            interactive: !job.onOutput,
          }),
      );
      if (parseInt(readIfThere(join(folder, 'used'))) > disk) throw new LimitExceeded('disk');
      if (!existsSync(join(folder, 'status'))) {
        // The root is at fault and not the machine, as when it is for another CPU. An engine gives a status too.
        if (/^bwrap: execvp .*$/.test(tail)) return CANNOT_EXECUTE;
        await checkNamespaces();
        throw machineFault('sandbox', `The local runner failed: ${tail.split('\n').slice(-3).join('\n')}`, {
          hint: 'It needs free disk space, Linux 5.11 or later, and permission to mount in a user namespace. Or use --runner docker.',
        });
      }
      const status = Number(readFileSync(join(folder, 'status'), 'utf8'));
      if (status === 0 && job.keep) {
        renameSync(join(folder, LAYER_FILES), join(job.keep.into, LAYER_FILES));
        if (job.keep.what === 'changes') {
          const deleted = findDeletions(
            lowers,
            readPathList(join(folder, 'changed')),
            readPathList(join(folder, 'remaining')),
          );
          if (deleted.length > 0) writePathList(join(job.keep.into, LAYER_DELETIONS), deleted);
        }
      }
      return status;
    });
  }
}

/** The variables for the host's own programs, with a bubblewrap on their PATH. */
export async function sandboxEnv(
  store: Store,
  reach: Reach = { offline: true, signal: new AbortController().signal },
): Promise<NodeJS.ProcessEnv> {
  if (findProgram('bwrap', HOST_ENV.PATH)) return HOST_ENV;
  return { ...HOST_ENV, PATH: `${HOST_ENV.PATH}:${await carriedBubblewrap(store, reach)}` };
}

export async function openLocalRunner(store: Store, reach?: Reach): Promise<Runner> {
  if (process.platform !== 'linux' || !['x64', 'arm64'].includes(process.arch)) {
    throw machineFault('no-sandbox', 'The local runner needs Linux on x86-64 or ARM64', {
      hint: 'Start Docker or Podman, and use --runner docker.',
    });
  }
  const lacking = Object.entries(PACKAGE_OF).filter(([program]) => !findProgram(program, HOST_ENV.PATH));
  if (lacking.length > 0) {
    throw machineFault('no-sandbox', `The local runner needs ${lacking.map(([program]) => program).join(' and ')}`, {
      hint: `Run: ${installCommand([...new Set(lacking.map(([, name]) => name))])}`,
    });
  }
  // Ahead of a first deploy, which is long. Later it only explains a failure.
  if (!existsSync(store.path('steps'))) await checkNamespaces();
  return new LocalRunner(store, await sandboxEnv(store, reach));
}
