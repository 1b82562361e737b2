import { startRegistry } from '../../support/services';
import { installScript, Workspace, X64 } from '../../support/workspace';

const project = (name) => ({ build: `echo ${name} > /made`, install: installScript('cp /made /tmp/payload') });
const machine = () => new Workspace({ one: project('one'), two: project('two') });
const namesOf = ({ packages }) => packages.map(({ path, sha256 }) => `${path.split('result_spk')[1]} ${sha256}`);

test('each shard of a build collects its part, and a last run gets all of it from the cache', async () => {
  const registry = await startRegistry();
  try {
    const args = [...X64, '--cache', registry.address, 'one', 'two'];
    const shards = [];
    for (const shard of ['1/3', '2/3', '3/3']) shards.push(await machine().built([...args, '--shard', shard]));
    expect(shards.map(({ steps }) => steps.map(({ status }) => status).join(' '))).toEqual([
      'built built',
      'built built',
      '',
    ]);
    const last = await machine().built(args);
    expect([last.runner, namesOf(last)]).toEqual([null, shards.flatMap(namesOf).sort()]);
  } finally {
    await registry.stop();
  }
});
