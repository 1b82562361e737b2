import { cpSync, existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { BARE_NODE, medians, megabytes, report, reportFigure, REPOSITORY, run, timed } from './measure.mjs';
import { CHAIN, Ours } from './workloads.mjs';

const OPEN = ['--runner', 'local', '--toolchain', 'open', '-v', '7.2'];

/** What the parts of the deployed environments take on disk. Some are made only when a step needs them. */
function diskUse({ home }) {
  const records = readdirSync(join(home, 'environments')).map((name) =>
    JSON.parse(readFileSync(join(home, 'environments', name))),
  );
  const folders = new Set(records.flatMap(({ parts }) => parts.map((key) => join(home, 'parts', key))));
  return Number(/(\d+)\ttotal/.exec(run('du', '-scB1', ...[...folders].filter(existsSync)))[1]);
}

export function benchmarkIdleMatrix(folder) {
  const ours = new Ours(folder).deployOpen('avoton');
  cpSync(join(REPOSITORY, 'source'), join(ours.root, 'source'), { recursive: true });
  const build = (platforms) => ours.job(...OPEN, '-p', platforms, 'myproject');
  timed(build('avoton'));
  const one = diskUse(ours);
  timed(build('all'));
  const all = diskUse(ours);
  const [node, unchanged] = medians([BARE_NODE, build('all')], 21);
  report('`myproject`, 27 platforms, nothing changed', unchanged, '`node -e 0`', node);
  reportFigure('Disk for one environment', megabytes(one), '', '800 MB', one <= 800e6);
  reportFigure('Disk for all 27', megabytes(all), `one: ${megabytes(one)}`, undefined, true, all / one);
}

export function benchmarkChainMatrix(folder) {
  const ours = new Ours(folder, CHAIN).deployOpen('all');
  const [one, all] = ['avoton', 'all'].map((platforms) => {
    ours.forgetBuilds();
    return timed(ours.job(...OPEN, '--json', '-p', platforms, 'tmux'));
  });
  report('tmux chain, 27 platforms, cold', all.seconds, 'one platform', one.seconds, 6.5);
  const builds = JSON.parse(all.stdout).steps.filter(({ phase }) => phase === 'build');
  const most = Math.max(...CHAIN.map((name) => builds.filter(({ project }) => project === name).length));
  reportFigure('Most builds of one project', most, '', 5, most <= 5);
}

export function benchmarkNightly(folder) {
  const ours = new Ours(folder).deployOpen('avoton');
  for (const name of ['source', 'synobuild.yaml'])
    cpSync(join(REPOSITORY, name), join(ours.root, name), { recursive: true });
  timed(ours.job('env', 'deploy', '--runner', 'local', '-p', 'all', '-v', '5.0,6.2,7.2'));
  const nightly = ours.job('nightly', '--runner', 'local', '--json');
  const cold = timed(nightly);
  const { steps, packages } = JSON.parse(cold.stdout);
  reportFigure(
    `\`nightly\`, cold: ${steps.length} steps, ${packages.length} packages`,
    `${cold.seconds.toFixed(1)} s`,
    '',
  );
  report('The same, warm', medians([nightly], 9)[0], 'cold', cold.seconds);
}
