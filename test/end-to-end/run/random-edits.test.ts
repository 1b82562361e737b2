import { expectMeaningful, expectNoProblems, runTrial, type Trial } from '../../support/random/trial';

test('after each of some random edits, a build gives what an empty store gives', async () => {
  const trial: Trial = {
    seed: 'SEED',
    projects: {
      'c-1': 6,
      'c-2': 6,
      'git-1': 6,
      'library-1': 6,
      'cxx-1': 4,
      'autotools-1': 3,
      'cmake-1': 2,
      'rust-1': 3,
    },
    program: process.env.RANDOM_PROGRAM,
  };
  const findings = await runTrial(trial);
  expectNoProblems(findings);
  expectMeaningful(findings, trial);
});
