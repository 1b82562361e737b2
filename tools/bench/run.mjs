// Prints the tables of docs/internals/performance.md. Arguments name the benchmarks to run; the default is all.
import { mkdirSync, mkdtempSync } from 'node:fs';
import { availableParallelism, cpus, tmpdir } from 'node:os';
import { join } from 'node:path';
import { startEngine, stopEngine } from '../engine/engine.cjs';
import calls from './calls.mjs';
import chain from './chain.mjs';
import graphs from './graphs.mjs';
import largeRoot from './large-root.mjs';
import libraries from './libraries.mjs';
import { benchmarkChainMatrix, benchmarkIdleMatrix, benchmarkNightly } from './matrix.mjs';
import nas from './nas.mjs';
import oneFile from './one-file.mjs';
import { benchmarkFirstPackage, benchmarkPacking } from './released.mjs';
import scale from './scale.mjs';
import serve from './serve.mjs';
import spkMatrix from './spk-matrix.mjs';
import steps from './steps.mjs';

const BENCHMARKS = {
  'one-file': oneFile,
  'first-package': benchmarkFirstPackage,
  packing: benchmarkPacking,
  chain,
  calls,
  libraries,
  'idle-matrix': benchmarkIdleMatrix,
  'chain-matrix': benchmarkChainMatrix,
  'spk-matrix': spkMatrix,
  nightly: benchmarkNightly,
  steps,
  scale,
  'large-root': largeRoot,
  graphs,
  serve,
  nas,
};
const names = process.argv.length > 2 ? process.argv.slice(2) : Object.keys(BENCHMARKS);
const unknown = names.find((name) => !(name in BENCHMARKS));
if (unknown) throw new Error(`There is no benchmark "${unknown}". Choose from ${Object.keys(BENCHMARKS).join(', ')}.`);

console.log(`${availableParallelism()} cores of ${cpus()[0].model}, Node ${process.versions.node}`);
for (const name of names) {
  console.log(`\n## ${name}\n\n| Case | Result | Against | Ratio | Target |\n|---|---|---|---|---|`);
  const folder = mkdtempSync(join(tmpdir(), 'synobuild-bench-'));
  try {
    mkdirSync(join(folder, 'work'));
    await BENCHMARKS[name](join(folder, 'work'), () => startEngine(folder));
  } finally {
    await stopEngine(folder);
  }
}
