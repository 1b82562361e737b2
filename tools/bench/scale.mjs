import { randomBytes } from 'node:crypto';
import { rmSync } from 'node:fs';
import { join } from 'node:path';
import { generateWorkspace, report, reportMemory, timed, withPeakMemory, writeFiles } from './measure.mjs';
import { Ours } from './workloads.mjs';

/** A tree, with each project below the one of half its number. */
const children = (count) => (index) => [2 * index + 1, 2 * index + 2].filter((child) => child < count);

function withFiles(root, count, contentOf) {
  generateWorkspace(root, 1, () => [], { build: ':\n' });
  for (let index = 0; index < count; index++)
    writeFiles(join(root, 'source', 'p0'), { [`d${index % 100}/f${index}`]: contentOf(index) });
}

const text = Buffer.from(randomBytes(15e6).toString('base64').replace(/.{99}/g, '$&\n')).subarray(0, 20e6);
const WORKLOADS = {
  '200 projects': (root, tenths) => generateWorkspace(root, 20 * tenths, children(20 * tenths), { build: ':\n' }),
  '50,000 files': (root, tenths) => withFiles(root, 5000 * tenths, (index) => `int f${index};\n`),
  '2 GB of sources': (root, tenths) => withFiles(root, 10 * tenths, () => text),
  '1 GB of log': (root, tenths) =>
    generateWorkspace(root, 1, () => [], {
      build: `yes 'checking whether the C compiler works... yes' | head -c ${1e8 * tenths}\n`,
    }),
};

export default function benchmarkScale(folder) {
  const ours = new Ours(folder).deployOpen('avoton');
  for (const [name, generate] of Object.entries(WORKLOADS)) {
    const [small, large] = [1, 10].map((tenths) => {
      ours.forgetBuilds();
      rmSync(join(ours.root, 'source'), { recursive: true });
      generate(ours.root, tenths);
      return timed(withPeakMemory(ours.job('--runner', 'local', '-p', 'avoton', 'p0')));
    });
    report(name, large.seconds, 'a tenth of that', small.seconds, 11);
    reportMemory('Our memory for it', large);
  }
}
