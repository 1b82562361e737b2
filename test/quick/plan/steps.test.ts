import { stepsBelow } from '../../../src/plan/steps';
import { planOf, titleOf } from '../../support/planning';

const DIAMOND = {
  base: {},
  left: { needs: ['base'] },
  right: { needs: ['base'], refers: ['headers'] },
  headers: {},
  app: { needs: ['right', 'left'], install: 'install' },
};
const withChange = (name, change) => ({ ...DIAMOND, [name]: { ...DIAMOND[name], ...change } });

async function changedSteps(projects, inputs) {
  const before = new Set((await planOf(DIAMOND)).map(({ key }) => key));
  return (await planOf(projects, inputs)).filter(({ key }) => !before.has(key)).map(titleOf);
}

const ALL = ['base:build', 'left:build', 'right:build', 'app:build', 'app:package'];

test('each step comes after those that it needs, and a reference is not built', async () => {
  const steps = await planOf(DIAMOND);
  expect(steps.map(titleOf)).toEqual(ALL);
  expect(stepsBelow(steps.at(-1)).map(titleOf)).toEqual(ALL.slice(0, -1));
});

test.each([
  ['none', []],
  ['release', [false]],
  ['release-and-debug', [false, true]],
])('packages: %s', async (packages, debug) => {
  const steps = await planOf(withChange('left', { install: 'install' }), { packages });
  expect(steps.filter(({ phase }) => phase === 'package').map((step) => step.debug)).toEqual(debug);
});

describe('keys', () => {
  test.each([
    ['base', ALL],
    ['left', ['left:build', 'app:build', 'app:package']],
    ['headers', ['right:build', 'app:build', 'app:package']],
    ['app', ['app:build', 'app:package']],
  ])('an edit in %s changes just the steps that can see it', async (name, expected) => {
    expect(await changedSteps(withChange(name, { content: 'edited' }))).toEqual(expected);
  });

  test.each([
    { recipe: 'other' },
    { epoch: 1 },
    { offline: true },
    { placement: { environment: 'other' } },
    { placement: { variables: { build: { A: '1' } } } },
  ])('input %# changes all', async (inputs) => expect(await changedSteps(DIAMOND, inputs)).toEqual(ALL));

  test('a variable for install scripts changes only the package step', async () => {
    const placement = { variables: { package: { BUILD: '7' } } };
    expect(await changedSteps(DIAMOND, { placement })).toEqual(['app:package']);
  });

  test('what else is asked for changes none', async () => {
    const projects = { ...DIAMOND, other: { needs: ['base'] } };
    expect(await changedSteps(projects, { roots: ['other', 'app'] })).toEqual(['other:build']);
  });

  test('only a library that reads PackageName is built again for another package', async () => {
    const keyOfBase = async (mentions, root) =>
      (await planOf(withChange('base', { mentions }), { roots: [root] }))[0].key;
    expect(await keyOfBase([], 'left')).toBe(await keyOfBase([], 'right'));
    expect(await keyOfBase(['PackageName'], 'left')).not.toBe(await keyOfBase(['PackageName'], 'right'));
  });
});

describe('sharing', () => {
  const count = (steps, title) => steps.filter((step) => titleOf(step) === title).length;

  test('the 27 platforms of DSM 7.2 need five builds, and a package step each', async () => {
    const steps = await planOf(DIAMOND, { platforms: 'all' });
    expect([count(steps, 'base:build'), count(steps, 'app:build'), count(steps, 'app:package')]).toEqual([5, 5, 27]);
  });

  test('a shared step does not know its platform, even when one is asked for', async () => {
    const steps = await planOf(DIAMOND);
    // That one lists the names of all platforms, to guard them.
    const values = JSON.stringify(steps[0].variables, (name, value) => (name === '__withheld' ? undefined : value));
    expect(values).not.toMatch(/avoton/i);
    expect(JSON.stringify(steps.at(-1).variables)).toMatch(/avoton/i);
  });

  test.each([
    ['left', [1, 2, 1, 2], 'its dependency left is not shared'],
    ['headers', [1, 1, 2, 2], 'its dependency right is not shared'],
  ])('if %s knows its platform, so does all above it', async (name, counts, reason) => {
    const steps = await planOf(withChange(name, { unshared: 'it says so' }), { platforms: ['avoton', 'braswell'] });
    expect(ALL.slice(0, -1).map((title) => count(steps, title))).toEqual(counts);
    expect(steps.find((step) => titleOf(step) === 'app:build').unshared).toBe(reason);
  });
});
