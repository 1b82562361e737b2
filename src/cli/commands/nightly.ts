import { join } from 'node:path';
import { Option, type Command } from 'commander';
import { buildSwarmShard, nightly, type NightlyRequest } from '../../operations/nightly';
import { writeReports } from '../../report/nightly/files';
import { headline } from '../../report/nightly/words';
import { printNote } from '../../report/output';
import { displayPath } from '../../report/style';
import { buildRequest, locationOf, type BuildFlags } from '../flags';
import { withProgress, type Invocation } from '../invocation';
import { wholeNumber, withBuildOptions, withExamples } from '../options';
import { summarise } from '../summarise';

interface NightlyFlags extends BuildFlags {
  reportDir?: string;
  swarm?: boolean;
  swarmShards?: number;
  swarmSocket: string;
}

async function nightlyCommand(names: string[], flags: NightlyFlags, invocation: Invocation): Promise<void> {
  const request: NightlyRequest = {
    ...buildRequest(names, flags),
    dryRun: flags.dryRun,
    reportFolder: flags.reportDir,
    swarm: flags.swarm ? { shards: flags.swarmShards, socket: flags.swarmSocket } : undefined,
  };
  const { build, report } = await withProgress(invocation, flags.verbose, (observer) =>
    nightly(locationOf(flags), request, observer),
  );
  invocation.exitCode = summarise(build, request, flags);
  if (!report) return;
  await writeReports(report.record, report.folder);
  if (!flags.json) printNote(`${headline(report.record)}\nReport: ${displayPath(join(report.folder, 'report.html'))}`);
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
    .action((names: string[]) => nightlyCommand(names, command.optsWithGlobals(), invocation));
  withExamples(command, 'nightly', 'nightly --cache oci://registry.example.com/builds --shard 1/4');

  program
    .command('swarm-job', { hidden: true })
    .argument('<shard>')
    .action((shard: string) => withProgress(invocation, false, (observer) => buildSwarmShard(Number(shard), observer)));
}
