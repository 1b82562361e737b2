import { join } from 'node:path';
import { BARE_NODE, ENV, generateWorkspace, medians, report, synobuild, writeFiles } from './measure.mjs';

/** The one before, and two that are spread over all earlier ones. */
const tangled = (index) => (index === 0 ? [] : [index - 1, Math.floor(index / 2), ((index * 7919) % 10007) % index]);
const chain = (index) => (index === 0 ? [] : [index - 1]);
const everyEarlier = (index) => [...Array(index).keys()];

export default function benchmarkGraphs(folder) {
  const env = { ...ENV, SYNOBUILD_HOME: join(folder, 'store') };
  const make = (name, count, needsOf) => generateWorkspace(join(folder, name), count, needsOf);
  const job = (cwd, ...args) => ({ cwd, env, command: synobuild(...args, '-p', 'avoton') });
  const [small, configured, large] = [
    make('small', 1000, tangled),
    make('configured', 1000, tangled),
    make('large', 10_000, tangled),
  ];
  const [deep, dense] = [make('deep', 10_000, chain), make('dense', 300, everyEarlier)];
  writeFiles(configured, { 'synobuild.yaml': 'platforms: [avoton]\n' });

  const [node, thousand, withSettings, tenThousand, ...others] = medians(
    [
      BARE_NODE,
      job(small, 'deps', 'p999'),
      job(configured, 'deps', 'p999'),
      job(large, 'deps', 'p9999'),
      job(deep, 'deps', 'p9999'),
      job(deep, 'graph', 'p9999'),
      job(dense, 'why', 'p299', 'p0'),
      job(dense, 'graph', 'p299'),
    ],
    15,
  );
  report('`deps`, 1,000 projects', thousand, '`node -e 0`', node, 4);
  report('The same, with a `synobuild.yaml`', withSettings, '`node -e 0`', node, 4);
  report('`deps`, 10,000 projects', tenThousand, '1,000 projects', thousand, 10);
  [
    '`deps`, a chain of 10,000',
    '`graph`, that chain',
    '`why`, 300 projects that each need all before',
    '`graph`, those 300',
  ].forEach((name, index) => report(name, others[index], '`node -e 0`', node));
}
