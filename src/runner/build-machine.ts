import { usageFault } from '../diagnostics/diagnostic';
import { engineEndpoints } from './docker/endpoints';

/** The CPUs that the base and the compilers exist for, by Debian's names. */
export const BUILD_MACHINES = { amd64: { name: 'x86-64', elfMachine: 62 }, arm64: { name: 'ARM64', elfMachine: 183 } };
export type BuildMachine = keyof typeof BUILD_MACHINES;

export const HOST_MACHINE: BuildMachine = process.arch === 'arm64' ? 'arm64' : 'amd64';

export const EMULATION_HINT =
  process.platform === 'linux'
    ? "Install your system's qemu-user-static, or set DOCKER_HOST to an x86-64 machine."
    : 'Turn on Rosetta in Docker Desktop, or set DOCKER_HOST to an x86-64 machine.';

function usesRemoteEngine(env: NodeJS.ProcessEnv): boolean {
  try {
    return engineEndpoints(env).some(({ url }) => !/^(unix|npipe):/.test(url));
  } catch {
    // The runner reports a broken context, if it comes to use one.
    return false;
  }
}

/** Keys depend on it and are known before any engine is asked. So an engine elsewhere counts as x86-64. */
export function buildMachine(env = process.env, host = HOST_MACHINE): BuildMachine {
  const named = env.SYNOBUILD_BUILD_MACHINE;
  if (named === 'amd64' || named === 'arm64') return named;
  if (named) {
    const hint = 'Set it to amd64 or arm64, or unset it.';
    throw usageFault('build-machine', `SYNOBUILD_BUILD_MACHINE is "${named}"`, { hint });
  }
  return host === 'arm64' && !usesRemoteEngine(env) ? 'arm64' : 'amd64';
}
