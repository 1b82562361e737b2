import { randomBytes } from 'node:crypto';
import { readFileSync, rmSync } from 'node:fs';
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
  '2,000 projects': (root, tenths) => generateWorkspace(root, 200 * tenths, children(200 * tenths), { build: ':\n' }),
  '200,000 files': (root, tenths) => withFiles(root, 20_000 * tenths, (index) => `int f${index};\n`),
  '2 GB of sources': (root, tenths) => withFiles(root, 10 * tenths, () => text),
  // Zeros, as xz would take half an hour over anything else.
  'A payload of 5 GB': (root, tenths) =>
    generateWorkspace(root, 1, () => [], {
      build: `head -c ${5e8 * tenths} /dev/zero > p0\n`,
      install: readFileSync(join(import.meta.dirname, 'projects', 'install'), 'utf8'),
    }),
  '1 GB of log': (root, tenths) =>
    generateWorkspace(root, 1, () => [], {
      build: `yes 'checking whether the C compiler works... yes' | head -c ${1e8 * tenths}\n`,
    }),
};

export default function benchmarkScale(folder) {
  const ours = new Ours(folder).deployOpen('avoton');
  for (const [name, generate] of Object.entries(WORKLOADS).filter(([one]) => one.includes(process.env.ONLY ?? ''))) {
    const [small, large] = [1, 10].map((tenths) => {
      ours.forgetBuilds();
      rmSync(join(ours.root, 'source'), { recursive: true });
      generate(ours.root, tenths);
      return timed(withPeakMemory(ours.job('--runner', 'local', '-p', 'avoton', '--package-env', 'NOSTRIP=yes', 'p0')));
    });
    report(name, large.seconds, 'a tenth of that', small.seconds, 11);
    reportMemory('Our memory for it', large);
  }
}
