import { cpSync, readFileSync } from 'node:fs';
import { availableParallelism } from 'node:os';
import { join } from 'node:path';
import { COLD_ROUNDS, median, report, timed } from './measure.mjs';
import { copyDebianSource, Ours } from './workloads.mjs';

/** As `times` prints them, at the end of each build script. */
function scriptsSeconds(steps) {
  const logs = steps.filter(({ phase }) => phase === 'build').map(({ log }) => readFileSync(log, 'utf8'));
  const times = logs.flatMap((log) => [...log.matchAll(/(\d+)m([\d.]+)s\b/g)]);
  if (times.length !== 4 * logs.length) throw new Error('A build script has not told its CPU time.');
  return times.reduce((sum, [, minutes, seconds]) => sum + 60 * minutes + Number(seconds), 0);
}

/** libevent from one spk.yaml, for every platform of two DSM versions. */
export default function benchmarkSpkMatrix(folder) {
  const ours = new Ours(folder).deployOpen('avoton');
  const project = join(ours.root, 'source', 'libevent');
  copyDebianSource('libevent', project);
  cpSync(join(import.meta.dirname, 'projects', 'libevent-spk'), project, { recursive: true });
  timed(ours.job('env', 'deploy', '--runner', 'local', '-p', 'all', '-v', '6.2,7.2'));
  const job = { ...ours.job('--runner', 'local', '--json', 'libevent'), prepare: () => ours.forgetBuilds() };
  const rounds = Array.from({ length: COLD_ROUNDS }, () => {
    const { seconds, stdout } = timed(job);
    const { steps, packages } = JSON.parse(stdout);
    return { seconds, own: scriptsSeconds(steps) / availableParallelism(), count: packages.length };
  });
  const of = (figure) => median(rounds.map((round) => round[figure]));
  const name = `\`spk.yaml\`, all of DSM 6.2 and 7.2, cold: ${of('count')} packages`;
  report(name, of('seconds'), "its scripts' CPU time over the cores", of('own'), 1.2);
}
