import { mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { createServer } from 'node:http';
import { once } from 'node:events';
import { join } from 'node:path';
import { testWithGlibc } from '../../support/elf';
import { makeSpk, script } from '../../support/spk';
import { installScript, SEED, tempFolder, unpack, Workspace } from '../../support/workspace';

const SOURCE = `#include <gnu/libc-version.h>
  #include <pthread.h>
  #include <stdio.h>
  #include <unistd.h>
  void *volatile used = USED;
  int main(void) { return puts(gnu_get_libc_version()) < 0; }`;

/** A package whose postinst shows the glibc that its program finds itself on. */
async function packageFor(platform, dsm, used = '0', libraries = '') {
  const install = installScript(`$CC -D_GNU_SOURCE -DUSED=${used} a.c -o /tmp/payload/a ${libraries}`);
  const { packages } = await new Workspace({ app: { 'a.c': SOURCE, install } }).built([
    '-p',
    platform,
    '-v',
    dsm,
    'app',
  ]);
  const built = unpack(packages[0].path);
  return makeSpk({
    dsm,
    info: { arch: /arch="(.*)"/.exec(built.read('INFO'))[1] },
    payload: { a: readFileSync(built.path('target/a')) },
    'scripts/postinst': script('$SYNOPKG_PKGDEST/a > $SYNOPKG_TEMP_LOGFILE'),
  });
}

const REHEARSE = ['rehearse', '--runner', 'local', '--settle', '0'];
const shown = ({ actions }) => actions.find(({ action }) => action === 'postinst').message.trim();

for (const [platform, dsm, used, libraries, machine, version, origin] of [
  ['avoton', '6.2', '0', '', 'amd64', '2.17', 'conda-forge'],
  ['avoton', '6.2', 'pthread_getattr_default_np', '-pthread', 'amd64', '2.28', 'conda-forge'],
  ['avoton', '6.2', 'crypt', '-lcrypt', 'amd64', '2.31', 'Debian 11'],
  ['avoton', '7.2', '0', '', 'amd64', '2.36', 'Debian 12'],
  ['rtd1296', '7.1', '0', '', 'arm64', '2.28', 'conda-forge'],
  ['evansport', '6.2', '0', '', 'i386', '2.31', 'Debian 11'],
  ['6281', '6.2', 'crypt', '-lcrypt', 'armel', '2.36', 'Debian 12'],
]) {
  testWithGlibc(machine, version)(
    `a program for ${platform} on DSM ${dsm} that uses ${used} meets glibc ${version}`,
    async () => {
      const result = await new Workspace().json([
        ...REHEARSE,
        '-v',
        dsm,
        await packageFor(platform, dsm, used, libraries),
      ]);
      expect([shown(result), result.glibcs]).toEqual([version, [{ machine, version, origin }]]);
    },
  );
}

describe('in a store without the closest glibc', () => {
  const workspace = new Workspace();
  let file;
  beforeAll(async () => {
    file = await packageFor('avoton', '6.2');
    workspace.home = tempFolder();
    mkdirSync(join(workspace.home, 'parts'));
    for (const key of readdirSync(join(SEED, 'parts'))) {
      const kept = /Debian 12 base|"CMake"|simulated NAS|qemu|2.31 for amd64/.test(
        readFileSync(join(SEED, 'parts', key, 'entry.json'), 'utf8'),
      );
      if (kept) symlinkSync(join(SEED, 'parts', key), join(workspace.home, 'parts', key));
    }
    symlinkSync(join(SEED, 'locks'), join(workspace.home, 'locks'));
  });

  test('--offline takes the next, and says how to get the other', async () => {
    const { stdout } = await workspace.run([...REHEARSE, '--offline', file]);
    expect(stdout).toMatch(
      /on glibc 2.31 from Debian 11. The NAS has 2.20.\n.*2.17, run "synobuild rehearse --prepare"/,
    );
  });

  test('a download that is not the pinned one is refused, with a warning', async () => {
    const channel = createServer((_, response) => response.end('other bytes')).listen(0, '127.0.0.1');
    await once(channel, 'listening');
    const env = { SYNOBUILD_CONDA_FORGE: `http://127.0.0.1:${channel.address().port}/conda-forge/` };
    const result = await workspace.json([...REHEARSE, file], { env }).finally(() => channel.close());
    expect(shown(result)).toBe('2.31');
    expect(result.diagnostics).toContainEqual(
      expect.objectContaining({ code: 'glibc-unavailable', message: expect.stringContaining('is not the one') }),
    );
  });
});

test("the clock's calls of that glibc and of qemu are not put down to a 32-bit program", async () => {
  const source =
    '#include <time.h>\nint main(void) { struct timespec now; return clock_gettime(CLOCK_MONOTONIC, &now); }';
  const install = installScript('$CC a.c -lrt -o /tmp/payload/a; $CC a.c -static -o /tmp/payload/b');
  const workspace = new Workspace({ app: { 'a.c': source, install } });
  const built = unpack((await workspace.built(['-p', 'armada370', '-v', '5.0', 'app'])).packages[0].path);
  const payload = { a: readFileSync(built.path('target/a')), b: readFileSync(built.path('target/b')) };
  const postinst = script('$SYNOPKG_PKGDEST/a && $SYNOPKG_PKGDEST/b');
  const file = await makeSpk({ dsm: '5.0', info: { arch: 'armada370' }, payload, 'scripts/postinst': postinst });
  expect(await workspace.json([...REHEARSE, file])).toMatchObject({ status: 0, diagnostics: [] });
});
