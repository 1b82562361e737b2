import { chmodSync, existsSync, mkdirSync, readFileSync, renameSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { assetPath } from '../../core/assets';
import { machineFault, usageFault } from '../../core/diagnostic';
import { remember } from '../../core/memo';
import { findProgram, runProcess } from '../../core/process';
import { withFolders, type TreeEntry } from '../../core/tree';
import { LAYER_DELETIONS, LAYER_FILES, LAYER_UNPACKED, readDeletions, type Layer } from '../../store/layer';
import type { Store } from '../../store/store';
import { CACHE_FOLDER, HOSTNAME, PRIVATE_FOLDER, type Job, type Runner } from '../runner';
import { findDeletions, type Lower } from './deletions';
import { seccompFilter } from './seccomp';

/** OVL_MAX_STACK in the kernel. */
const MAX_LOWERS = 500;
const AS_ROOT = ['--user', '--map-root-user'];
const PACKAGE_OF = { unshare: 'util-linux', setpriv: 'util-linux', bwrap: 'bubblewrap', tar: 'tar' };
// Nothing of the user's environment, such as TAR_OPTIONS or BASH_ENV, may shape a layer.
export const HOST_ENV = { PATH: `${process.env.PATH ?? ''}:/usr/bin:/bin`, LC_ALL: 'C' };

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
    ...['dev', 'proc', CACHE_FOLDER, `${PRIVATE_FOLDER}/out`].map((path) => ({ path })),
    { path: 'etc/resolv.conf', content: resolver },
    { path: 'etc/hosts', content: `127.0.0.1 localhost ${HOSTNAME}\n::1 localhost\n` },
    { path: 'etc/hostname', content: `${HOSTNAME}\n` },
  ];
}

function readList(file: string): string[] {
  return readFileSync(file, 'latin1').split('\0').slice(0, -1);
}

function writeList(file: string, paths: readonly string[]): void {
  writeFileSync(file, paths.map((path) => `${path}\0`).join(''), 'latin1');
}

export async function checkNamespaces(): Promise<void> {
  const { status, tail } = await runProcess('unshare', [...AS_ROOT, '--mount', 'true'], { env: HOST_ENV });
  if (status !== 0) {
    throw machineFault('no-sandbox', `The local runner needs user namespaces, which this system refuses: ${tail}`, {
      hint: [
        'On Ubuntu, run: sudo sysctl kernel.apparmor_restrict_unprivileged_userns=0',
        'In a container, start it with: --security-opt seccomp=unconfined --security-opt apparmor=unconfined',
        'Or use --runner docker.',
      ].join('\n'),
    });
  }
}

class LocalRunner implements Runner {
  readonly name = 'local';

  /** Steps that start together need the same layers, and should not wait at a lock for each other. */
  readonly #unpacking = new Map<string, Promise<void>>();

  constructor(private readonly store: Store) {}

  async run(job: Job): Promise<number> {
    const root = await this.#lowersOf(job.root, job.signal);
    const layers = await this.#lowersOf(job.layers, job.signal);
    return this.store.withScratch(async (folder) => {
      writeTree(join(folder, 'files'), [...systemFiles(), ...job.files]);
      writeFileSync(join(folder, 'seccomp'), seccompFilter());
      const lowers = [...root, { folder: join(folder, 'files'), deletes: false }, ...layers].reverse();
      if (lowers.length > MAX_LOWERS) {
        throw usageFault('too-many-layers', `A step needs ${lowers.length} layers, and Linux can stack ${MAX_LOWERS}`, {
          hint: 'Use --runner docker, or limit the dependencies with -x.',
        });
      }
      // Short names, because all mount options must fit in one page.
      lowers.forEach((lower, index) => symlinkSync(lower.folder, join(folder, String(index))));

      const { tail } = await runProcess(
        'unshare',
        [
          ...AS_ROOT,
          '--mount',
          ...['setpriv', '--pdeathsig', 'KILL', 'bash', assetPath('host', 'sandbox.sh')],
          lowers.map((_, index) => index).join(':'),
          this.store.folder('cache'),
          job.network ? 'online' : 'offline',
          job.onOutput ? 'batch' : 'terminal',
          job.keep?.what ?? 'nothing',
          ...job.command,
        ],
        { cwd: folder, env: HOST_ENV, signal: job.signal, onOutput: job.onOutput, interactive: !job.onOutput },
      );
      if (!existsSync(join(folder, 'status'))) {
        await checkNamespaces();
        throw machineFault('sandbox', `The local runner failed: ${tail.split('\n').slice(-3).join('\n')}`, {
          hint: 'It needs free disk space, Linux 5.11 or later, and leave to mount in a user namespace. Or use --runner docker.',
        });
      }
      const status = Number(readFileSync(join(folder, 'status'), 'utf8'));
      if (status === 0 && job.keep) {
        renameSync(join(folder, LAYER_FILES), join(job.keep.into, LAYER_FILES));
        if (job.keep.what === 'changes') {
          const deleted = findDeletions(lowers, readList(join(folder, 'changed')), readList(join(folder, 'remaining')));
          if (deleted.length > 0) writeList(join(job.keep.into, LAYER_DELETIONS), deleted);
        }
      }
      return status;
    });
  }

  async #lowersOf(layers: readonly Layer[], signal: AbortSignal): Promise<Lower[]> {
    const lowers: Lower[] = [];
    for (const layer of layers) {
      const unpacked = join(layer.folder, LAYER_UNPACKED);
      if (!existsSync(join(unpacked, 'files'))) {
        const start = (): Promise<void> =>
          this.#unpack(layer, unpacked, signal).finally(() => this.#unpacking.delete(layer.key));
        await remember(this.#unpacking, layer.key, start);
      }
      if (existsSync(join(unpacked, 'whiteouts'))) lowers.push({ folder: join(unpacked, 'whiteouts'), deletes: true });
      lowers.push({ folder: join(unpacked, 'files'), deletes: false });
    }
    return lowers;
  }

  #unpack(layer: Layer, destination: string, signal: AbortSignal): Promise<void> {
    return this.store.withLock(`${layer.key}-unpack`, { signal }, async () => {
      if (existsSync(join(destination, 'files'))) return;
      await this.store.withScratch(async (scratch) => {
        writeList(join(scratch, 'deleted'), readDeletions(layer));
        const args = [...AS_ROOT, 'bash', assetPath('host', 'unpack-layer.sh'), join(layer.folder, LAYER_FILES)];
        const { status, tail } = await runProcess('unshare', args, { cwd: scratch, env: HOST_ENV, signal });
        if (status !== 0) {
          await checkNamespaces();
          throw machineFault('store-entry', `${layer.folder} could not be unpacked: ${tail}`, {
            hint: 'Free some disk space. If there is enough, delete that folder and it will be made again.',
          });
        }
        if (existsSync(destination)) renameSync(destination, join(scratch, 'old'));
        renameSync(join(scratch, 'unpacked'), destination);
      });
    });
  }
}

export async function openLocalRunner(store: Store): Promise<Runner> {
  if (process.platform !== 'linux' || process.arch !== 'x64') {
    throw machineFault('no-sandbox', 'The local runner needs Linux on x86-64', {
      hint: 'Start Docker or Podman, and use --runner docker.',
    });
  }
  const lacking = Object.entries(PACKAGE_OF).filter(([program]) => !findProgram(program, HOST_ENV.PATH));
  if (lacking.length > 0) {
    throw machineFault('no-sandbox', `The local runner needs ${lacking.map(([program]) => program).join(' and ')}`, {
      hint: `Run: sudo apt-get install ${[...new Set(lacking.map(([, name]) => name))].join(' ')}`,
    });
  }
  // Ahead of a first deploy, which is long. Later it only explains a failure.
  if (!existsSync(store.path('steps'))) await checkNamespaces();
  return new LocalRunner(store);
}
