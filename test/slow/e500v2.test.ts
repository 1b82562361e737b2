import { join } from 'node:path';
import { instructionsOf } from '../support/elf';
import { buildFixture, failuresOf, programsOf } from '../support/toolchain';
import { logOf, REPOSITORY, Workspace } from '../support/workspace';

const root = join(REPOSITORY, '.cache', 'e500-glibc');

test('the C++ library is made apart from the step that first needs it, which then starts again', async () => {
  const workspace = new Workspace({
    app: {
      'a.cpp': '#include <string>\nint main() { return std::string("a").size(); }\n',
      // A library that was compiled in this step would fail.
      build: 'echo "#error tampered" > /opt/synobuild/soft-float/source/libgomp/team.c\n$CXX a.cpp -o a\necho linked',
    },
  });
  expect(logOf(await workspace.built(['-p', 'qoriq', '-v', '6.2', 'app']), 'app')).toBe('linked\n');
}, 900_000);

test.each([
  ['qoriq', '6.2'],
  ['qoriq', '5.0'],
  ['853x', '4.2'],
])(
  'programs for %s on DSM %s hold no FPU instruction, and run on the e500v2',
  async (platform, dsm) => {
    const spk = await buildFixture('programs', platform, dsm);
    for (const name of [...programsOf(spk), 'libthrower.so']) {
      const used = instructionsOf(spk.path(`target/${name}`));
      expect(used).toContain('blr');
      expect(used.filter((one) => /^(f|lf[sd]|stf|m[ft]fs|lwsync)/.test(one))).toEqual([]);
    }
    // To end a thread glibc loads libgcc_s, of which there is none for this CPU.
    const names = programsOf(spk).filter((name) => name !== 'other-unwinder');
    expect(names).toHaveLength(12);
    expect(failuresOf(spk, names, { abi: 'powerpc-spe', root, cpu: 'e500v2' })).toEqual([]);
  },
  900_000,
);
