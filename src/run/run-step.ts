import { appendFileSync, closeSync, constants, copyFileSync, openSync } from 'node:fs';
import { join } from 'node:path';
import { error, machineFault, type Diagnostic, type Fault } from '../diagnostics/diagnostic';
import { ASKED_FOR_PLATFORM } from '../plan/contract';
import { withinTime } from '../support/time-limit';
import { sourcesPresent, type Step } from '../plan/steps';
import { LimitExceeded, type Job, type JobOutline, type Limits, type Runner } from '../runner/runner';
import { compilerCacheKey } from '../store/compiler-caches';
import { sizeLimit } from '../store/sizes';
import { STORE_FULL, type Entry, type Store } from '../store/store';
import { outcomeOf, type Emit, type StepFacts, type StepOutcome } from './events';
import { keepInputs } from './records/explain';
import { missedRepository } from './git-questions';
import { PartWanted, type Root } from './on-demand';
import { keepProducts } from './results/products';
import type { RunLog } from './records/run-log';
import { SourceFinder } from './sources';
import { stepCommand, stepFiles, stepLayers } from './step-job';
import type { Timeline } from './records/timeline';
import { Judge, NOTICES, type Failure } from './verdict/judge';

const STORED_LOG = 'log';
const PATTERN_LIMIT_MS = 5000;
/** As bubblewrap and the engines' runtimes say it. */
const CANNOT_EXECUTE = /^bwrap: |exec format error/i;

export interface StepOptions {
  force?: boolean;
  strict?: boolean;
  strictProjects?: Record<string, boolean | undefined>;
  offline: boolean;
  /** Steps at once, and compilers at once over all of them. */
  jobs: number;
  /** Steps beyond those, which use the cores while others sleep or wait. */
  spareSteps?: number;
  /** For each step's make. */
  makeJobs: number;
  timeoutSeconds?: number;
  /** Those of single projects. */
  timeouts?: Record<string, number | undefined>;
  limits?: Limits;
  projectLimits?: Record<string, Limits | undefined>;
}

export interface StepContext extends StepOptions, Root {
  store: Store;
  runner: Runner;
  log: RunLog;
  timeline?: Timeline;
  givesWay?: boolean;
  skipsObjects?: boolean;
  /** Called at the step's first output. */
  onRunning?: () => void;
  clearingUp?: Job['clearingUp'];
  /** Runs it without our defaults for cross-compiling, and says why. */
  plain?: Diagnostic;
  emit: Emit;
  signal: AbortSignal;
}

/** Carries a verdict out of the store's `obtain`, which then keeps nothing. */
class StepFailed extends Error {
  constructor(readonly failure: Failure) {
    super(failure.diagnostic.message);
  }
}

function isStrict({ source: { project } }: Step, { strict, strictProjects }: StepOptions): boolean {
  return strictProjects?.[project.name] ?? strict ?? false;
}

/** A result with warnings would have failed a strict step, so there it runs again to show how. */
function isAcceptable(step: Step, { facts }: Entry<StepFacts>, options: StepOptions): boolean {
  if (options.force || missedRepository(step, facts.askedGit)) return false;
  return !isStrict(step, options) || facts.warnings.every(({ code }) => NOTICES.includes(code));
}

function reused(step: Step, entry: Entry<StepFacts>): StepOutcome {
  const { warnings } = entry.facts;
  const finder = new SourceFinder(step.source, warnings.length > 0 ? sourcesPresent(step) : []);
  const log = join(entry.folder, STORED_LOG);
  return { ...outcomeOf(step, 'cached'), entry, log, warnings: warnings.map((warning) => finder.onHost(warning)) };
}

export function findCached(step: Step, store: Store, options: StepOptions): StepOutcome | undefined {
  const entry = store.find<StepFacts>('steps', step.key);
  return entry && isAcceptable(step, entry, options) ? reused(step, entry) : undefined;
}

function askedForPlatform({ source }: Step, judge: Judge): Failure {
  const hint = `Pass --no-share, or put this into synobuild.yaml: projects: { ${JSON.stringify(source.project.name)}: { share: false } }`;
  const message = 'The build asked for its platform, but it is shared among platforms';
  const seen = judge.failure ?? judge.cutShort('shared-step', message, hint);
  return { ...seen, diagnostic: { ...seen.diagnostic, ...error('shared-step', message, { hint }) } };
}

function abruptEnd(judge: Judge, status: number, firstOutput = ''): Failure {
  if (CANNOT_EXECUTE.test(firstOutput)) {
    const hint = 'An image must be for x86-64, and a 32-bit one needs a kernel that runs it. Run: synobuild doctor';
    return judge.cutShort('step-failed', "The programs of the step's environment do not start here", hint);
  }
  const message = `The step ended with status ${status}`;
  return status > 128
    ? judge.cutShort('killed', message, 'It may have run out of memory: try a lower -j.')
    : judge.cutShort('step-failed', message, 'The log has the details.');
}

function overLimit(judge: Judge, kind: keyof Limits, limits: Limits): Failure {
  const size = `${Math.round((limits[kind] ?? 0) / 1e6)} MB`;
  const [what, setting, or] =
    kind === 'memory' ? ['used', 'stepMemory', ' A lower -j also takes less.'] : ['wrote', 'stepDisk', ''];
  const message = `The step ${what} more than the ${size} that --step-${kind} allows`;
  const failure = judge.cutShort(
    `${kind}-limit`,
    message,
    `Raise --step-${kind}, or ${setting} in synobuild.yaml.${or}`,
  );
  // An engine tells of it only at the end, when the command that was killed has long been blamed.
  const { file = failure.diagnostic.file, line = failure.diagnostic.line } = judge.failure?.diagnostic ?? {};
  return { ...failure, diagnostic: { ...failure.diagnostic, file, line } };
}

function diskFilled({ source }: Step, { store, runner }: StepContext): Fault {
  const [disk, hint] =
    runner.name === 'local'
      ? [`The disk of ${store.root}`, STORE_FULL]
      : ["The engine's disk", 'Free some disk space there, or give the engine more. "docker system df" shows its use.'];
  return machineFault('disk-full', `${disk} filled up in a step of ${source.project.name}`, { hint });
}

export function outlineOf(
  { source: { project } }: Step,
  { root, offline, signal, limits, projectLimits }: StepOptions & Pick<StepContext, 'root' | 'signal'>,
): JobOutline & { limits: Limits } {
  const own = projectLimits?.[project.name];
  return {
    root,
    network: !offline,
    cache: compilerCacheKey(project.folder),
    limits: { memory: own?.memory ?? limits?.memory, disk: own?.disk ?? limits?.disk },
    signal,
  };
}

async function runScripts(step: Step, judge: Judge, into: string, context: StepContext): Promise<void> {
  const { store, runner, jobs, makeJobs, force, absent } = context;
  const timeoutSeconds = Number(context.timeouts?.[step.source.project.name]) || context.timeoutSeconds;
  const resources = {
    makeJobs,
    cpus: Math.max(jobs, makeJobs),
    recompile: force ?? false,
    skipsObjects: context.skipsObjects,
    givesWay: context.givesWay,
    mayExceed: Boolean(context.spareSteps),
    absent,
    plain: context.plain !== undefined,
  };
  const outline = outlineOf(step, context);
  const { limits } = outline;
  const logLimit = sizeLimit('SYNOBUILD_LOG_SIZE', '2G');
  let logged = 0;
  let firstOutput: string | undefined;
  const log = openSync(context.log.fileOf(step), 'w');
  const stop = new AbortController();
  const cancel = (): void => stop.abort(context.signal.reason);
  let timer: NodeJS.Timeout | undefined;
  const onOutput = (chunk: Buffer): void => {
    if (stop.signal.aborted) return;
    if (firstOutput === undefined) context.onRunning?.();
    firstOutput ??= chunk.toString('utf8', 0, 200);
    // The first output comes as the script starts, so our own preparations do not count against it.
    timer ??= timeoutSeconds === undefined ? undefined : setTimeout(() => stop.abort(), timeoutSeconds * 1000);
    const { path } = step.source.errorPatterns;
    const text = path ? withinTime(PATTERN_LIMIT_MS, () => judge.read(chunk)) : judge.read(chunk);
    if (!text) {
      const hint = 'Rewrite it without nested repeats such as (a+)+.';
      const message = `An expression here took more than ${PATTERN_LIMIT_MS / 1000} s on the step's output`;
      judge.failure = { diagnostic: error('slow-pattern', message, { file: path, hint }), excerpt: [] };
      return stop.abort();
    }
    if (text.length > 0) {
      context.emit({ type: 'step-output', step, text });
      appendFileSync(log, text);
    }
    if ((logged += text.length) > logLimit) {
      const hint = 'Look for a loop without end, or raise SYNOBUILD_LOG_SIZE.';
      judge.failure ??= judge.cutShort('log-limit', `The step printed more than ${logLimit / 1e6} MB`, hint);
      stop.abort();
    }
    // An engine says only at a container's end that it was the one that killed.
    const mayBeLimit = limits.memory && judge.failure?.diagnostic.code === 'killed';
    if (judge.failure && !judge.inScript && !mayBeLimit) stop.abort();
  };
  context.signal.addEventListener('abort', cancel);
  try {
    context.signal.throwIfAborted();
    const status = await runner.run({
      ...outline,
      files: stepFiles(step, resources),
      layers: stepLayers(step, store),
      command: [...(step.watcher ? [step.watcher] : []), ...stepCommand(step)],
      keep: { what: step.phase === 'build' ? 'changes' : 'out', into },
      clearingUp: context.clearingUp,
      onOutput,
      signal: stop.signal,
    });
    const wanted = absent.find((part) => part.status === status);
    if (wanted) throw new PartWanted(wanted);
    if (status === ASKED_FOR_PLATFORM) judge.failure = askedForPlatform(step, judge);
    else if (status !== 0) judge.failure ??= abruptEnd(judge, status, firstOutput);
  } catch (thrown) {
    if (thrown instanceof LimitExceeded) throw new StepFailed(overLimit(judge, thrown.limit, limits));
    if (!stop.signal.aborted || context.signal.aborted) throw thrown;
    judge.failure ??= judge.cutShort('timeout', `The step was stopped after ${timeoutSeconds} s`, 'Raise --timeout.');
  } finally {
    clearTimeout(timer);
    context.signal.removeEventListener('abort', cancel);
    closeSync(log);
  }
  const failure = missedRepository(step, judge.askedGit, judge.failure) ?? judge.failure;
  if (failure) throw new StepFailed(failure);
}

/** Runs a step and stores its result, unless another run gets there first. */
export async function executeStep(step: Step, context: StepContext): Promise<StepOutcome> {
  const { store, emit, signal } = context;
  const finder = new SourceFinder(step.source, sourcesPresent(step));
  const judge = new Judge({
    bash: await import('unbash'),
    readScript: (file) => finder.read(file),
    damagedScripts: step.source.snapshot.damagedScripts,
    installing: step.phase === 'package',
    emulates: step.launchers?.countsOnDefaults,
    strict: isStrict(step, context),
    patterns: step.source.errorPatterns,
    onMark: ({ kind, command, frames: [frame] }) =>
      context.timeline?.command(step, kind === 'command' ? command : undefined, frame),
  });
  if (context.plain) judge.warnings.push(context.plain);
  const log = context.log.fileOf(step);
  let started: number | undefined;
  const seconds = (): number => Math.round(performance.now() - (started ?? 0)) / 1000;
  const ended = (status: 'built' | 'failed'): StepOutcome => {
    return { step, status, seconds: seconds(), log, warnings: judge.warnings.map((warning) => finder.onHost(warning)) };
  };

  const make = async (folder: string): Promise<StepFacts> => {
    started = performance.now();
    emit({ type: 'step-started', step });
    const products =
      step.phase === 'build'
        ? await runScripts(step, judge, folder, context).then(() => [])
        : await store.withScratch(async (scratch) => {
            await runScripts(step, judge, scratch, context);
            return keepProducts(step, scratch, folder, judge.warnings);
          });
    if (!Array.isArray(products)) throw new StepFailed({ diagnostic: products, excerpt: [] });
    copyFileSync(log, join(folder, STORED_LOG), constants.COPYFILE_FICLONE);
    keepInputs(step, folder);
    return { seconds: seconds(), warnings: judge.warnings, products, askedGit: judge.askedGit };
  };

  try {
    const accept = (entry: Entry<StepFacts>): boolean => isAcceptable(step, entry, context);
    const onWait = (): void => emit({ type: 'step-waiting', step });
    const entry = await store.obtain('steps', step.key, { signal, accept, onWait }, make);
    return started === undefined ? reused(step, entry) : { ...ended('built'), entry };
  } catch (thrown) {
    if (!(thrown instanceof StepFailed)) throw thrown;
    if (judge.sawFullDisk && !thrown.failure.diagnostic.code.endsWith('-limit')) throw diskFilled(step, context);
    const failure = { ...thrown.failure, diagnostic: finder.onHost(thrown.failure.diagnostic) };
    return { ...ended('failed'), failure, causeEnds: judge.causeEnds };
  }
}
