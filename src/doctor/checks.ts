import { statfsSync } from 'node:fs';
import { dirname } from 'node:path';
import { assetPath } from '../support/assets';
import { asFault } from '../diagnostics/diagnostic';
import { findProgram, runProcess } from '../support/process';
import { knownMirror, MIRROR_HINT } from '../debian/mirror';
import { shownUrl } from '../support/text';
import { baseParts } from '../toolchains/open/base';
import { canUseMmdebstrap } from '../toolchains/open/base-source';
import { NEEDS_32_BITS } from '../toolchains/synology/synology-environment';
import { findEngine, NO_ENGINE } from '../runner/docker/engine';
import { checkNamespaces } from '../runner/local/host';
import { buildMachine, EMULATION_HINT } from '../runner/build-machine';
import { openLocalRunner, sandboxEnv } from '../runner/local/local-runner';
import type { Store } from '../store/store';
import { runs32BitPrograms } from './x86-32';

export interface Check {
  name: string;
  /** An `error` stops builds. */
  status: 'ok' | 'warning' | 'error';
  found: string;
  fix?: string;
}

const GB = 1e9;
const [NEEDED_SPACE, AMPLE_SPACE] = [3 * GB, 10 * GB];

/** `work` says what it found, or throws a Fault. */
async function attempt(name: string, work: () => Promise<string>): Promise<Check & { code?: string }> {
  try {
    return { name, status: 'ok', found: await work() };
  } catch (thrown) {
    const [diagnostic] = asFault(thrown)?.diagnostics ?? [];
    if (!diagnostic) throw thrown;
    return { name, status: 'error', found: diagnostic.message, fix: diagnostic.hint, code: diagnostic.code };
  }
}

function checkHost(): Check {
  const found = `${process.platform} on ${process.arch}, Node ${process.versions.node}`;
  if (process.arch === 'x64') return { name: 'host', status: 'ok', found };
  if (buildMachine() === 'arm64')
    return { name: 'host', status: 'ok', found: `${found}. Only PowerPC and Synology's toolkits need x86 emulated` };
  return { name: 'host', status: 'warning', found: `${found}. The compilers are for x86-64`, fix: EMULATION_HINT };
}

async function check32Bits(store: Store): Promise<Check[]> {
  if (process.platform !== 'linux' || process.arch !== 'x64') return [];
  // A store that cannot be written to is the finding of another check.
  const runs = await store.withScratch(runs32BitPrograms).catch(() => undefined);
  const name = '32-bit programs';
  if (runs === undefined) return [];
  if (runs) return [{ name, status: 'ok', found: "for Synology's toolkits of DSM 4 and 5" }];
  return [{ name, status: 'warning', found: 'This kernel does not run them', fix: NEEDS_32_BITS }];
}

async function checkLocal(store: Store): Promise<Check> {
  let trial = { status: 0, tail: '' };
  const check = await attempt('local runner', async () => {
    await openLocalRunner(store, { offline: false, signal: new AbortController().signal });
    const env = await sandboxEnv(store);
    await checkNamespaces();
    const args = ['--user', '--map-root-user', '--mount', 'bash', assetPath('src/doctor/try-sandbox.sh')];
    trial = await store.withScratch((cwd) => runProcess('unshare', args, { cwd, env }));
    return 'namespaces, overlay and bubblewrap work';
  });
  if (trial.status !== 0) {
    const fix =
      'It needs Linux 5.11 or later. In a container, pass --security-opt systempaths=unconfined too. Or use --runner docker.';
    return { ...check, status: 'error', found: `A trial sandbox failed: ${trial.tail}`, fix };
  }
  if (check.status !== 'ok' || !trial.tail.includes('in memory')) return check;
  const fix = 'Set SYNOBUILD_HOME to a folder on ext4, XFS or Btrfs, such as a volume.';
  const found = "The store's file system cannot hold an overlay, so steps work in memory";
  return { ...check, status: 'warning', found, fix };
}

function checkSpace(store: Store): Promise<Check> {
  let free = Infinity;
  const measure = (): Promise<string> => {
    const { bavail, bsize } = statfsSync(dirname(store.folder('scratch')));
    return Promise.resolve(`${((free = bavail * bsize) / GB).toFixed(1)} GB free in ${store.root}`);
  };
  return attempt('disk', measure).then((check) => {
    if (free >= AMPLE_SPACE) return check;
    const fix = 'Run: synobuild cache prune --max-size 0. Or set SYNOBUILD_HOME to a folder on a larger disk.';
    return {
      ...check,
      status: free < NEEDED_SPACE && !store.find('parts', baseParts()[0].key) ? 'error' : 'warning',
      fix,
    };
  });
}

function checkBaseMaker(hasEngine: boolean): Check {
  const [name, mirror] = ['mmdebstrap', knownMirror()];
  if (mirror)
    return { name, status: 'ok', found: `not needed, as the Debian base can come straight from ${shownUrl(mirror)}` };
  if (canUseMmdebstrap()) return { name, status: 'ok', found: 'for making the Debian base' };
  if (hasEngine)
    return { name, status: 'ok', found: "not needed, as the Debian base can come from the engine's image" };
  const found = 'not usable, and no mirror is known to make the Debian base from';
  return { name, status: 'error', found, fix: MIRROR_HINT };
}

/** One runner is enough, unless the user named an engine that is down. */
export async function examineMachine(store: Store): Promise<Check[]> {
  const { code, ...docker } = await attempt('docker runner', async () => {
    const { Version, Arch } = await (await findEngine(process.env)).version();
    return `engine ${Version} on ${Arch}`;
  });
  const { name, status, found, fix } = await checkLocal(store);
  const local: Check = { name, status, found, fix };
  if (local.status === 'error' && docker.status === 'ok') local.status = 'warning';
  else if (code === NO_ENGINE && local.status !== 'error') {
    docker.status = 'warning';
    docker.fix = 'Builds use the local runner. For the other, start an engine or set DOCKER_HOST.';
  }
  const xz = findProgram('xz') ? "for lint and Synology's tarballs" : 'missing, so a slower one of our own is used';
  return [
    checkHost(),
    ...(await check32Bits(store)),
    docker,
    local,
    await checkSpace(store),
    ...(store.find('parts', baseParts()[0].key) ? [] : [checkBaseMaker(docker.status === 'ok')]),
    { name: 'xz', status: 'ok', found: xz },
  ];
}
