import { splitIntoShards } from '../../../src/plan/shards';
import { planOf } from '../../support/planning';

const plan = () => planOf({ lib: {}, app: { needs: ['lib'], install: 'install' } }, { platforms: 'all' });

test.each([1, 2, 3, 7, 40])('%i shards cover the plan, and each has all that its steps need', async (count) => {
  const steps = await plan();
  const shards = splitIntoShards(steps, count);
  expect([shards.length, new Set(shards.flat()).size]).toEqual([count, steps.length]);
  for (const shard of shards) {
    shard.forEach((step, place) =>
      expect(step.needs.filter((need) => !shard.slice(0, place).includes(need))).toEqual([]),
    );
  }
});

test('every machine finds the same shards, and none gets most of the work', async () => {
  const keys = async () => splitIntoShards(await plan(), 3).map((shard) => shard.map(({ key }) => key));
  const shards = await keys();
  expect(await keys()).toEqual(shards);
  expect(Math.max(...shards.map(({ length }) => length))).toBeLessThan((await plan()).length / 2);
});
