import { writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { Option, type Command } from 'commander';
import { runBuild, type BuildOptions, type BuildPlan } from '../build/build';
import { recordMatrix, type MatrixRecord } from '../build/matrix-record';
import { EXIT, usageFault } from '../core/diagnostic';
import type { Step } from '../plan/steps';
import { htmlReport } from '../report/nightly/html';
import { junitXml } from '../report/nightly/junit';
import { markdownSummary } from '../report/nightly/markdown';
import { headline } from '../report/nightly/words';
import { printNote } from '../report/output';
import { Progress } from '../report/progress';
import { displayPath } from '../report/style';
import { sweepDrafts, writeThroughDraft } from '../store/draft';
import { readJson } from '../store/store';
import { buildOptions, packagesOf, summarise, withBuildOptions, type BuildFlags } from './build';
import { shardOf } from './distribution';
import { matrixGoals } from './matrix';
import { wholeNumber, withExamples } from './options';
import { planBuild } from './planning';
import { openWorkspace, resultFolder, type Invocation } from './session';

const DEFAULT_TIMEOUT_SECONDS = 3600;
const RETRIES = 2;

interface NightlyFlags extends BuildFlags {
  reportDir?: string;
  swarm?: boolean;
  swarmShards?: number;
  swarmSocket: string;
}

async function writeReports(record: MatrixRecord, folder: string): Promise<void> {
  const files = {
    'report.html': htmlReport(record),
    'summary.md': markdownSummary(record),
    'junit.xml': junitXml(record),
    'manifest.json': `${JSON.stringify(record, null, 2)}\n`,
  };
  sweepDrafts(folder);
  for (const [name, content] of Object.entries(files)) {
    await writeThroughDraft(join(folder, name), (draft) => writeFileSync(draft, content));
  }
}

async function buildOnSwarm(plan: BuildPlan, options: BuildOptions, flags: NightlyFlags): Promise<void> {
  if (!options.shared || flags.cacheReadOnly) {
    throw usageFault('usage', '--swarm needs a registry that every node can write to', {
      hint: 'Pass --cache oci://HOST/REPOSITORY.',
    });
  }
  const { runOnSwarm } = await import('../cluster/swarm');
  await runOnSwarm(
    plan,
    { ...options, shared: options.shared },
    { shards: flags.swarmShards, socket: flags.swarmSocket },
  );
}

async function nightly(names: string[], flags: NightlyFlags, invocation: Invocation): Promise<void> {
  const [session, startedAt] = [await openWorkspace(flags), new Date()];
  const plan = shardOf(
    await planBuild(session, flags, names, { packages: packagesOf(flags), goals: matrixGoals(session, names, flags) }),
    flags,
  );
  const progress = new Progress(flags.verbose ?? false);
  const starts = new Map<Step, number>();
  const timeout = flags.timeout ?? session.settings.nightly?.timeout ?? DEFAULT_TIMEOUT_SECONDS;
  const options: BuildOptions = {
    ...(await buildOptions(session, { ...flags, timeout, keepGoing: true }, plan, invocation.signal)),
    retries: RETRIES,
    emit(event) {
      if (event.type === 'step-started') starts.set(event.step, (Date.now() - startedAt.getTime()) / 1000);
      progress.show(event);
    },
  };
  const building = flags.swarm ? buildOnSwarm(plan, options, flags) : Promise.resolve();
  const result = await building.then(() => runBuild(plan, options)).finally(() => progress.close());
  summarise(result, flags);
  invocation.exitCode = result.exitCode;
  // Half a matrix would make the next report's comparison wrong.
  if (flags.shard || flags.dryRun || result.exitCode === EXIT.interrupted) return;
  const folder = flags.reportDir ? resolve(flags.reportDir) : join(resultFolder(session), 'nightly');
  const before = readJson(join(folder, 'manifest.json')) as MatrixRecord | undefined;
  const record = recordMatrix({ plan, result, startedAt, starts, results: resultFolder(session), before });
  await writeReports(record, folder);
  if (!flags.json) printNote(`${headline(record)}\nReport: ${displayPath(join(folder, 'report.html'))}`);
}

export function addNightlyCommand(program: Command, invocation: Invocation): void {
  const command = program
    .command('nightly')
    .description('build the matrix of synobuild.yaml, go on past failures, and write reports')
    .argument('[project...]', 'only these');
  withBuildOptions(command)
    .option('--report-dir <folder>', 'default: result_spk/nightly')
    .addOption(
      new Option('--swarm', 'build on the Docker Swarm that the engine manages').conflicts([
        'shard',
        'dryRun',
        'force',
        'offline',
      ]),
    )
    .option('--swarm-shards <number>', 'default: one for each node', wholeNumber(1))
    .option('--swarm-socket <path>', "the engine's socket on the nodes", '/var/run/docker.sock')
    .action((names: string[]) => nightly(names, command.optsWithGlobals(), invocation));
  withExamples(command, 'nightly', 'nightly --cache oci://registry.example.com/builds --shard 1/4');

  program
    .command('swarm-job', { hidden: true })
    .argument('<shard>')
    .action(async (shard: string) => {
      const progress = new Progress(false);
      await (
        await import('../cluster/job')
      )
        .runSwarmJob(Number(shard), progress.show, invocation.signal)
        .finally(() => progress.close());
    });
}
