import { compareVersions } from '../../src/collections/order';
import { readElf } from '../support/elf';
import { unpack, Workspace } from '../support/workspace';

test('the example builds for every platform of every DSM version, within its glibc', async () => {
  const workspace = Workspace.withExamples();
  const { platforms } = await workspace.json(['platforms']);
  const versions = [...new Set(platforms.map(({ dsm }) => dsm))];
  const { packages } = await workspace.built(['-p', 'all', '-v', versions.join(), '--lint', 'fail', 'myproject']);

  expect(platforms.length).toBeGreaterThanOrEqual(271);
  for (const { dsm, platform, glibc, bits, endian } of platforms) {
    const { path } = packages.find((one) => one.dsm === dsm && one.platforms.includes(platform));
    const elf = readElf(unpack(path).path('target/bin/myproject'));
    const tooNew = elf.glibcVersions.filter((version) => compareVersions(version, glibc) > 0);
    expect({ dsm, platform, ...elf, tooNew }).toMatchObject({ dsm, platform, bits, endian, tooNew: [] });
  }
}, 3_600_000);
