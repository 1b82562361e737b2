import { cpSync, createReadStream, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { findEngine } from '../../src/runner/docker/engine';
import { followProgress } from '../../src/runner/docker/streams';
import { lendParts } from '../support/cross';
import { startMirror } from '../support/libraries';
import {
  DOCKER_HOST,
  logOf,
  output,
  REPOSITORY,
  RUNNERS,
  tempFolder,
  testWithDocker,
  Workspace,
  writeFiles,
  X64,
} from '../support/workspace';

const BASE_MIRROR = join(REPOSITORY, '.cache', 'base-mirror');
const digestOf = async (workspace, options = {}) =>
  (await workspace.built([...X64, 'myproject'], options)).packages[0].sha256;
const emptyStore = (runner = 'local') => Object.assign(Workspace.withExamples(runner), { home: tempFolder() });
const deployed = ({ stderr }) => stderr.match(/(?<=^deployed ).*(?= in )/gm);

/** What dpkg knows of each package, and what the packages' scripts have made. */
const DESCRIBE = `
  dpkg-query -W -f 'package \${binary:Package} \${Status} \${Conffiles}\\n' | sed -E 's/ [^ ]+ [^ ]+ remove-on-upgrade//' | tr -d '\\n' | sed 's/package /\\n&/g; $a\\\\'
  for list in /var/lib/dpkg/info/*.list; do echo "list \${list##*/} $(sort "$list" | md5sum)"; done
  dpkg-divert --list | sed 's/^/diversion /'
  update-alternatives --get-selections | sed 's/^/alternative /'
  grep -r . /var/lib/dpkg/triggers | sed 's/^/trigger /'
  cut -d : -f 1 /etc/passwd | sed 's/^/user /'
  echo "certificates $(md5sum </etc/ssl/certs/ca-certificates.crt)"`;

async function describeRoot(workspace, options = {}) {
  workspace.project('describe', { build: DESCRIBE });
  return logOf(await workspace.built([...X64, 'describe'], options), 'describe').split('\n');
}

let mirror;
beforeAll(async () => (mirror = await startMirror(undefined, 'base-mirror')));
afterAll(() => mirror.stop());

test.each(RUNNERS)(
  'on %s, an empty store gives the same package with no program of the host, and fetches a large tool when a step runs it',
  async (runner) => {
    const workspace = emptyStore(runner);
    const options = { env: { ...mirror.options.env, PATH: tempFolder() } };
    const asked = mirror.asked.length;
    expect(await digestOf(workspace, options)).toBe(await digestOf(Workspace.withExamples()));
    const fetched = mirror.asked.slice(asked);
    expect(fetched.filter((path) => /Packages|\/(cmake|git|gcc-12)_/.test(path))).toHaveLength(1);
    expect(readdirSync(join(workspace.home, 'scratch'))).toEqual([]);
    // The tests' engine has no network.
    if (runner !== 'local') return;

    const build = 'cc a.c -o a && ./a; $CC -flto a.c; git --version; cmake --version';
    workspace.project('app', { 'a.c': 'int main(void) { return 0; }', build });
    expect(deployed(await workspace.built([...X64, 'app'], options))).toEqual([
      'GCC for the build machine',
      'link-time optimisation for i686-linux-gnu',
      'git',
      'CMake',
    ]);
  },
  900_000,
);

test("a tool that brings part of GCC gets all of it, and a script's own apt-get works", async () => {
  const workspace = emptyStore().project('app', {
    'a.cc': 'int main() {}',
    build: 'gcc a.cc -o a; apt-get -qq -o Acquire::Languages=none update; apt-get -qq download patchelf',
  });
  writeFiles(workspace.root, { 'synobuild.yaml': 'projects: { app: { tools: [gcc] } }' });
  expect(deployed(await workspace.built([...X64, 'app'], mirror.options))).not.toContain('GCC for the build machine');
}, 900_000);

test('where only apt knows how to reach the mirror, it fetches the same base', async () => {
  const { env } = mirror.options;
  const APT_CONFIG = join(tempFolder(), 'apt.conf');
  writeFiles('/', { [APT_CONFIG]: `${readFileSync(env.APT_CONFIG, 'utf8')} Acquire::http::Proxy "DIRECT";` });
  const asked = mirror.asked.length;
  const byApt = await describeRoot(emptyStore(), { env: { ...env, APT_CONFIG } });
  expect(mirror.asked.slice(asked).filter((path) => path.endsWith('InRelease')).length).toBeGreaterThan(1);
  expect(byApt.sort()).toEqual((await describeRoot(emptyStore(), { env })).sort());
}, 900_000);

testWithDocker(
  'the base that docker/Dockerfile has apt install gives the same package, and has all that we record and set up',
  async () => {
    const [docker, root] = [await findEngine({ DOCKER_HOST }), join(tempFolder(), 'root.tar')];
    // The engine has no network, so the mirror is in the image.
    cpSync(join(BASE_MIRROR, 'slim.tar'), root);
    output('tar', '-rf', root, '-C', BASE_MIRROR, './debian');
    await followProgress(await docker.importImage(createReadStream(root), { repo: 'small-debian' }));
    const src = ['Dockerfile', 'dpkg.cfg', 'packages.txt', 'on-demand.txt', 'prepare-root.sh', 'install-base.sh'];
    const buildargs = { DEBIAN: 'small-debian', SYNOBUILD_DEBIAN_MIRROR: 'file:/debian' };
    await followProgress(
      await docker.buildImage(
        { context: join(REPOSITORY, 'docker'), src },
        { t: 'built-base', buildargs, networkmode: 'none' },
      ),
    );
    const workspace = Object.assign(Workspace.withExamples('docker'), { home: lendParts() });
    writeFiles(workspace.root, {
      'synobuild.yaml': 'projects: { myproject: &own { image: built-base }, libfoo-1.0: *own, describe: *own }',
    });
    expect(await digestOf(workspace)).toBe(await digestOf(Workspace.withExamples()));

    const [installed, ours] = [await describeRoot(workspace), await describeRoot(emptyStore(), mirror.options)];
    const only = (one, other) => one.filter((line) => !other.includes(line));
    expect(ours.length).toBeGreaterThan(300);
    expect(only(ours, installed).filter((line) => !/synobuild-stubs|usr-is-merged/.test(line))).toEqual([]);
    const ON_DEMAND =
      /^(package|list|alternative) (cmake|cpp|g\+\+|gcc|git|lib(\w+san|cc1|error|quadmath|gcc-12|stdc\+\+-12)|cc |c\+\+|c[89]9)/;
    const OF_THE_IMAGE = /^(package|list) (usrmerge|lib(file-find-rule|number-compare|text-glob)-perl)|\/share\/man\//;
    expect(only(installed, ours).filter((line) => !ON_DEMAND.test(line) && !OF_THE_IMAGE.test(line))).toEqual([]);
  },
  900_000,
);
