// The one place that decides whether a step runs again.
import { Fault, machineFault, warning, type Diagnostic } from '../diagnostics/diagnostic';
import { stepsBelow, type Step } from '../plan/steps';
import { SPK_FILE } from '../project/locate';
import type { Layer } from '../store/layer';
import { tailOf } from '../support/files';
import type { Environment } from '../toolchains/environment';
import { STUBS } from '../toolchains/open/large-tools';
import { deployParts, type DeployContext } from '../toolchains/part';
import type { StepOutcome } from './events';
import { currentRoot, PartWanted, type Root } from './on-demand';
import { passingFault, pauseBeforeRetry, type Retrying } from './retry';
import { executeStep, type StepContext } from './run-step';

export type NextAttempt =
  /** The step ended to ask for a part of its environment. */
  | { reason: 'missing-part'; name: string }
  /** The engine or the network failed. */
  | { reason: 'retry'; cause: string }
  /** It ran a program that it had built, and may have meant a plain tool to build that for this machine. */
  | { reason: 'native-helper'; notice: Diagnostic };

export interface Earlier {
  retriesLeft: number;
  /** It has run without our defaults for cross-compiling. */
  isPlain: boolean;
  /** The names of the parts that its root lacked. */
  absent?: readonly string[];
}

const NETWORK_TROUBLE =
  /could not resolve host|unable to resolve host|temporary failure in name resolution|connection (timed out|reset by peer)|failed to connect to|network is unreachable|\b(ETIMEDOUT|ECONNRESET|EAI_AGAIN)\b/i;
/** How a shell and build tools say that a program for another CPU does not start. */
const CANNOT_START =
  /Exec format error|cannot execute binary file|cannot execute: required file not found|bad ELF interpreter/i;
/** For a 32-bit x86 program, the kernel reports the missing loader as a missing file. */
const NOT_THERE = /^(?:g?make(?:\[\d+\])?|.*: line \d+): \.{0,2}[\w.-]*\/\S+: No such file or directory$/m;
const HOW_TO_RUN =
  'To run a program that is for the NAS, put $SYNOBUILD_RUN before it. ' +
  'To build a helper for the build machine, put $SYNOBUILD_NATIVE before the command that builds it.';

function ranForeignProgram({ step, log }: StepOutcome): boolean {
  const output = step.launchers ? tailOf(log) : '';
  return CANNOT_START.test(output) || (step.variables.cross?.processor === 'i686' && NOT_THERE.test(output));
}

export function afterOutcome(
  outcome: StepOutcome,
  { retriesLeft, isPlain, absent = [] }: Earlier,
): NextAttempt | undefined {
  if (!outcome.failure) return undefined;
  // A step below may have run where the store had the part, and have left its paths in a Makefile.
  const name = absent.find((one) => tailOf(outcome.log).includes(`${STUBS}/${one}/`));
  if (name) return { reason: 'missing-part', name };
  const cause = retriesLeft > 0 && outcome.failure.excerpt.find((line) => NETWORK_TROUBLE.test(line));
  if (cause) return { reason: 'retry', cause };
  const { countsOnDefaults = true, helperTools = [] } = outcome.step.launchers ?? {};
  if (isPlain || countsOnDefaults || helperTools.length === 0 || !ranForeignProgram(outcome)) return undefined;
  const { file, line } = outcome.failure.diagnostic;
  const message = `This runs a program that it built, so the step ran again with ${helperTools.join(' and ')} building for the build machine`;
  return { reason: 'native-helper', notice: warning('native-helper', message, { file, line, hint: HOW_TO_RUN }) };
}

/** Throws it on unless another attempt may help. */
function afterThrow(thrown: unknown, { retriesLeft }: Earlier, signal: AbortSignal): NextAttempt {
  if (thrown instanceof PartWanted) return { reason: 'missing-part', name: thrown.part.name };
  const cause = retriesLeft > 0 && passingFault(thrown, signal);
  if (cause) return { reason: 'retry', cause };
  throw thrown;
}

async function withHints(
  outcome: StepOutcome,
  { toolchain, linked }: Environment,
  deploying: DeployContext,
): Promise<StepOutcome> {
  if (!outcome.failure) return outcome;
  const { step, log, causeEnds } = outcome;
  const below = stepsBelow(step).flatMap(({ source: { project } }) =>
    project === step.source.project ? [] : project.name,
  );
  const setting = { toolchain, linked, listed: step.listed, below };
  const hints = await (await import('./hints')).hintsFor(tailOf(log, undefined, causeEnds), setting, deploying);
  const ownFile = (hint: string): string =>
    outcome.step.source.places ? hint.replace(/(this project in )?synobuild\.yaml/g, SPK_FILE) : hint;
  if (hints.length > 0) outcome.failure.diagnostic.hint = hints.map(ownFile).join('\n');
  else if (ranForeignProgram(outcome)) outcome.failure.diagnostic.hint = HOW_TO_RUN;
  return outcome;
}

async function deployFor(step: Step, wanted: string, environment: Environment, context: DeployContext): Promise<void> {
  const parts = environment.onDemand?.flatMap(({ name, part }) => (name === wanted ? part : [])) ?? [];
  await deployParts(parts, context).catch((thrown: unknown) => {
    const first = thrown instanceof Fault ? thrown.diagnostics[0] : undefined;
    if (first?.code !== 'offline') throw thrown;
    const message = `${first.message}. The ${step.phase} step of ${step.source.project.name} needs it`;
    throw machineFault('offline', message, { hint: first.hint });
  });
}

/** `deployed` are the layers of the environment's parts. */
export async function attemptStep(
  step: Step,
  { environment, deployed }: { environment: Environment; deployed: readonly Layer[] },
  context: Omit<StepContext, keyof Root> & Retrying,
): Promise<StepOutcome> {
  const { store, signal, retries = 0 } = context;
  const deploying = { ...context, runner: () => Promise.resolve(context.runner) };
  let [retried, plain] = [0, undefined as Diagnostic | undefined];
  for (;;) {
    const root = currentRoot(environment, deployed, store);
    const absent = root.absent.map(({ name }) => name);
    const earlier = { retriesLeft: retries - retried, isPlain: plain !== undefined, absent };
    let next: NextAttempt | undefined;
    try {
      const outcome = await executeStep(step, { ...context, ...root, plain });
      next = afterOutcome(outcome, earlier);
      if (!next) return withHints(outcome, environment, deploying);
    } catch (thrown) {
      next = afterThrow(thrown, earlier, signal);
    }
    if (next.reason === 'retry') await pauseBeforeRetry(next.cause, retried++, context);
    else if (next.reason === 'native-helper') plain = next.notice;
    else await deployFor(step, next.name, environment, deploying);
  }
}
