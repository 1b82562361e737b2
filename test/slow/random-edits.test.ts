// RANDOM_SEED     any word. Default: 1
// RANDOM_EDITS    how many in all. Default: 200
// RANDOM_KINDS    the kinds of project and their shares, such as "c:3,rust"
// RANDOM_PROJECT  runs only the project that a mismatch names, with the same edits
// RANDOM_PROGRAM  the synobuild to test. Default: bin/synobuild
import { resolve } from 'node:path';
import { expectExact, runTrial, type Trial } from '../support/random/trial';

const {
  RANDOM_SEED = '1',
  RANDOM_EDITS = '200',
  RANDOM_KINDS = 'c:10,git:6,library:5,c++:5,autotools:4,cmake:3,rust:5,go:2',
  RANDOM_PROJECT,
  RANDOM_PROGRAM,
} = process.env;
const DAY = 24 * 3600 * 1000;

function editsByKind(): Record<string, number> {
  if (!/^[1-9]\d*$/.test(RANDOM_EDITS)) throw new Error(`RANDOM_EDITS is "${RANDOM_EDITS}". Give a number, such as 200.`);
  const shares = RANDOM_KINDS.split(',').map((item): [string, number] => {
    const match = /^([^:]+)(?::([1-9]\d*))?$/.exec(item);
    if (!match) throw new Error(`RANDOM_KINDS has "${item}". Give a kind, or a kind and its share, such as c:3.`);
    return [match[1], Number(match[2] ?? 1)];
  });
  const whole = shares.reduce((sum, [, share]) => sum + share, 0);
  return Object.fromEntries(shares.map(([kind, share]) => [kind, Math.ceil((Number(RANDOM_EDITS) * share) / whole)]));
}

test(
  'after each of many random edits, a build gives what an empty store gives',
  async () => {
    const program = RANDOM_PROGRAM && resolve(RANDOM_PROGRAM);
    const trial: Trial = { seed: RANDOM_SEED, edits: editsByKind(), rounds: 20, only: RANDOM_PROJECT, program };
    const findings = await runTrial(trial);
    process.stderr.write(`Seed ${trial.seed}: ${JSON.stringify(findings.counts)}\n`);
    expectExact(findings, trial);
  },
  DAY,
);
