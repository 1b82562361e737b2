import { compareVersions } from '../../../src/support/order';
import { readElf, testWithGlibc } from '../../support/elf';
import { runnable, testPrograms } from '../../support/programs';
import { buildFixture, failuresOf, withGlibc } from '../../support/toolchain';

describe.each([
  ['x64', '6.0', 'x86_64', '2.20', ['2.28', '2.31']],
  ['6281', '6.2', 'armv5', '2.15', ['2.31']],
  ['rtd1296', '6.2', 'aarch64', '2.20', ['2.28', '2.31']],
])('programs for %s on DSM %s', testPrograms);

// What these glibcs lack, the toolchain makes up for, as it must for DSM 4 and 5.
for (const glibc of ['2.12', '2.17']) {
  testWithGlibc('amd64', glibc)(`programs made for glibc ${glibc} run on the real one`, async () => {
    const spk = await buildFixture('programs', 'x64', '6.0', withGlibc(glibc));
    // A thread's end needs a libgcc_s, and the root's is too new for 2.12.
    const names = runnable(spk, 'x86_64', glibc).filter((name) => name !== 'other-unwinder' || glibc !== '2.12');
    expect(failuresOf(spk, names, { abi: 'x86_64', glibc })).toEqual([]);
  });
}

testWithGlibc('arm64', '2.17')('aarch64 programs that need no symbol after 2.17 run on the real one', async () => {
  const spk = await buildFixture('programs', 'rtd1296', '6.2');
  const fits = (name) =>
    !readElf(spk.path(`target/${name}`)).glibcVersions.some((one) => compareVersions(one, '2.17') > 0);
  const names = runnable(spk, 'aarch64', '2.17').filter(fits);
  expect(names).toEqual(expect.arrayContaining(['constructors', 'cc-links-cxx', 'files', 'loading', 'other-unwinder']));
  expect(failuresOf(spk, names, { abi: 'aarch64', glibc: '2.17' })).toEqual([]);
});
