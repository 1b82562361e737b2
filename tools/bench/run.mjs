// Prints the tables of docs/performance.md. Arguments name the benchmarks to run; the default is all.
import { mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import graphs from './graphs.mjs';

const BENCHMARKS = { graphs };
const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS);
const unknown = names.find((name) => !(name in BENCHMARKS));
if (unknown) throw new Error(`There is no benchmark "${unknown}". Choose from ${Object.keys(BENCHMARKS).join(', ')}.`);

console.log(`${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.versions.node}`);
const folder = mkdtempSync(join(tmpdir(), 'synobuild-bench-'));
try {
  for (const name of names) {
    console.log(`\n## ${name}\n\n| Case | Time | Against | Ratio | Target |\n|---|---|---|---|---|`);
    mkdirSync(join(folder, name));
    await BENCHMARKS[name](join(folder, name));
  }
} finally {
  rmSync(folder, { recursive: true, force: true });
}
