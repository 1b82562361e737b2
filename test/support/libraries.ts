import { once } from 'node:events';
import { createReadStream, existsSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { compareVersions } from '../../src/support/order';
import { readElf, testWithGlibc } from './elf';
import { buildFixture, failuresOf, programsOf } from './toolchain';
import { REPOSITORY, SEED, tempFolder, writeFiles } from './workspace';

/** tools/seed-libraries.sh puts these into the seed. */
export const WITH_ALL = {
  folder: 'libraries',
  args: ['--library', readFileSync(join(REPOSITORY, 'test/fixtures/libraries/names.txt'), 'utf8')],
};

export function testLibraries(platform, dsm, abi, own, [machine, glibc]) {
  testWithGlibc(machine, glibc)(
    `each library works for ${platform} on DSM ${dsm}, on glibc ${glibc} and an old kernel`,
    async () => {
      const spk = await buildFixture('each', platform, dsm, WITH_ALL);
      expect(programsOf(spk)).toHaveLength(9);
      for (const name of programsOf(spk)) {
        const { text, glibcVersions } = readElf(spk.path(`target/${name}`));
        expect(text.match(/(?<=Shared library: \[)(?!lib(c|m|dl|rt|pthread|util|resolv)\.so|ld-).*/g)).toBeNull();
        expect(glibcVersions.filter((version) => compareVersions(version, own) > 0)).toEqual([]);
      }
      // The oldest that these glibcs start on.
      const kernel = abi === 'aarch64' ? '3.10.0' : '3.2.40';
      expect(failuresOf(spk, programsOf(spk), { abi, glibc, kernel })).toEqual([]);
    },
  );
}

/** Serves the few files of Debian's mirror that tools/seed-mirror.sh has copied, with their real signatures. `change` gives another path, or a status. */
export async function startMirror(change = (path) => path, folder = 'mirror') {
  const asked = [];
  const server = createServer(({ url }, response) => {
    asked.push(url);
    const changed = change(decodeURIComponent(url));
    const file = join(REPOSITORY, '.cache', folder, String(changed));
    if (typeof changed === 'number') response.writeHead(changed).end();
    else if (existsSync(file)) createReadStream(file).pipe(response);
    else response.writeHead(404).end();
  }).listen(0, '127.0.0.1');
  await once(server, 'listening');
  // The copy grows old, and the machine's own archives must not be asked.
  const apt = tempFolder();
  writeFiles(apt, { 'apt.conf': `Dir::Etc "${apt}"; Acquire::Check-Valid-Until "false";` });
  const env = {
    SYNOBUILD_DEBIAN_MIRROR: `http://127.0.0.1:${server.address().port}/debian`,
    APT_CONFIG: join(apt, 'apt.conf'),
  };
  return { asked, options: { env }, stop: () => server.close() };
}

/** A store whose new parts are its own, and which has the seed's toolchains. */
export function storeWithoutLibraries() {
  const home = tempFolder();
  mkdirSync(join(home, 'parts'));
  symlinkSync(join(SEED, 'locks'), join(home, 'locks'));
  for (const key of readdirSync(join(SEED, 'parts'))) {
    const entry = readFileSync(join(SEED, 'parts', key, 'entry.json'), 'utf8');
    if (
      /Debian 12 base|GCC 12|old headers|with glibc|network watcher|for the build machine|"(CMake|git)"|link-time/.test(
        entry,
      )
    )
      symlinkSync(join(SEED, 'parts', key), join(home, 'parts', key));
  }
  return home;
}
