import { readFileSync } from 'node:fs';
import { median, reportFigure, timed } from './measure.mjs';
import { Ours } from './workloads.mjs';

/** What our wrappers add to a feature probe. */
export default function benchmarkCalls(folder) {
  const ours = new Ours(folder, ['calls']).borrowToolchains().deployStandIns(['avoton']);
  for (const toolchain of ['synology', 'open']) {
    const args = ['--json', '--runner', 'local', '--no-package', '--toolchain', toolchain, '-p', 'avoton', 'calls'];
    const log = readFileSync(JSON.parse(timed(ours.job(...args)).stdout).steps[0].log, 'utf8');
    for (const kind of ['compile', 'link']) {
      const rounds = [...log.matchAll(new RegExp(`^${kind} (\\d+) (\\d+)$`, 'gm'))];
      const bare = median(rounds.map(([, , without]) => without / 1000));
      const wrapped = bare + median(rounds.map(([, through, without]) => (through - without) / 1000));
      const name = `A probe that ${kind}s, \`${toolchain}\``;
      const against = `the bare compiler: ${bare.toFixed(1)} ms`;
      reportFigure(name, `${wrapped.toFixed(1)} ms`, against, 1.1, wrapped <= 1.1 * bare, wrapped / bare);
    }
  }
}
