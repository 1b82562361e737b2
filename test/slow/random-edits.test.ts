// Variables choose other batches, as in `RANDOM_SEED=7 npx jest --roots=test/slow -- random-edits`:
//   RANDOM_SEED     any word
//   RANDOM_EDITS    how many in all
//   RANDOM_KINDS    the kinds of project and their shares, such as "c:3,rust"
//   RANDOM_PROJECT  one project alone, such as c-2. With the seed of a mismatch, it gets the same edits again
//   RANDOM_PROGRAM  another synobuild than bin/synobuild
import { resolve } from 'node:path';
import { expectMeaningful, expectNoProblems, runTrial, type Trial } from '../support/random/trial';

const {
  RANDOM_SEED = '1',
  RANDOM_EDITS = '200',
  RANDOM_KINDS = 'c:10,git:6,library:5,cxx:5,autotools:4,cmake:3,rust:5,go:2',
  RANDOM_PROJECT,
  RANDOM_PROGRAM,
} = process.env;
const EDITS_PER_PROJECT = 20;
const A_DAY = 24 * 3600 * 1000;

function chosenProjects(): Trial['projects'] {
  if (!/^[1-9]\d*$/.test(RANDOM_EDITS))
    throw new Error(`RANDOM_EDITS is "${RANDOM_EDITS}". Give a number, such as 200.`);
  if (RANDOM_PROJECT) return { [RANDOM_PROJECT]: Math.min(Number(RANDOM_EDITS), EDITS_PER_PROJECT) };
  const shares = RANDOM_KINDS.split(',').map((item): [string, number] => {
    const match = /^(\w+)(?::([1-9]\d*))?$/.exec(item);
    if (!match) throw new Error(`RANDOM_KINDS has "${item}". Give a kind, or a kind and its share, such as c:3.`);
    return [match[1], Number(match[2] ?? 1)];
  });
  const whole = shares.reduce((sum, [, share]) => sum + share, 0);
  const projects: Trial['projects'] = {};
  for (const [kind, share] of shares) {
    let left = Math.ceil((Number(RANDOM_EDITS) * share) / whole);
    for (let number = 1; left > 0; number++, left -= EDITS_PER_PROJECT)
      projects[`${kind}-${number}`] = Math.min(left, EDITS_PER_PROJECT);
  }
  return projects;
}

test(
  'after each of many random edits, a build gives what an empty store gives',
  async () => {
    const trial: Trial = {
      seed: RANDOM_SEED,
      projects: chosenProjects(),
      program: RANDOM_PROGRAM && resolve(RANDOM_PROGRAM),
    };
    const findings = await runTrial(trial);
    process.stderr.write(`Seed ${trial.seed}: ${JSON.stringify(findings.counts)}\n`);
    expectNoProblems(findings);
    if (!RANDOM_PROJECT) expectMeaningful(findings, trial);
  },
  A_DAY,
);
