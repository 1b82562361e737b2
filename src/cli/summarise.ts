import type { BuildResult, StepInfo } from '../operations/results';
import { printBuildSummary } from '../report/build-summary';
import type { StepRequest } from '../request/request';
import { shellWord } from '../support/text';
import type { Flags } from './options';

/** Keeps what shapes the step. A variable's value may be a secret, so only its name is repeated. */
function reopeningFlags(request: StepRequest): string[] {
  const { runner, toolchain, depth = Infinity, share, offline, packageEnv = [], env = [] } = request;
  return [
    ...(runner ? ['--runner', runner] : []),
    ...(toolchain ? ['--toolchain', toolchain] : []),
    ...(depth === 0 ? ['--no-deps'] : depth < Infinity ? ['-x', String(depth)] : []),
    ...(share === false ? ['--no-share'] : []),
    ...(offline ? ['--offline'] : []),
    ...packageEnv.flatMap((item) => ['--package-env', item.split('=')[0] ?? item]),
    ...env.flatMap((item) => ['-E', item.split('=')[0] ?? item]),
  ];
}

/** Prints how a build ended, and returns its exit code. */
export function summarise(result: BuildResult, request: StepRequest, flags: Flags): number {
  const { C: folder, json = false, verbose = false, dryRun = false } = flags;
  const shellCommand = ({ project, phase, dsm, platforms: [platform = ''] }: StepInfo): string => {
    const step = ['-p', platform, '-v', dsm, ...(phase === 'package' ? ['--phase', phase] : [])];
    const place = folder === undefined ? [] : ['-C', folder];
    const words = ['synobuild', 'shell', ...place, ...reopeningFlags(request), ...step, '--failed', project];
    return words.map(shellWord).join(' ');
  };
  printBuildSummary(result, { json, verbose, dryRun, shellCommand });
  return result.exitCode;
}
