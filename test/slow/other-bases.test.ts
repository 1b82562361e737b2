import { cpSync, createReadStream, existsSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { basePart } from '../../src/toolchains/open/base';
import { findEngine } from '../../src/runner/docker/engine';
import { followProgress } from '../../src/runner/docker/streams';
import { lendParts } from '../support/cross';
import { startMirror } from '../support/libraries';
import {
  DOCKER_HOST,
  output,
  REPOSITORY,
  tempFolder,
  testWithDocker,
  Workspace,
  writeFiles,
  X64,
} from '../support/workspace';

const BASE_MIRROR = join(REPOSITORY, '.cache', 'base-mirror');
const digestOf = async (workspace, options = {}) =>
  (await workspace.built([...X64, 'myproject'], options)).packages[0].sha256;

test('a base that is made without mmdebstrap gives the same package', async () => {
  const mirror = await startMirror(undefined, 'base-mirror');
  const workspace = Object.assign(Workspace.withExamples(), { home: lendParts() });
  const base = join(workspace.home, 'parts', basePart().key);
  rmSync(base);
  const digest = await digestOf(workspace, { env: { ...mirror.options.env, PATH: tempFolder() } }).finally(mirror.stop);
  expect([digest, existsSync(base), mirror.asked.length > 100]).toEqual([
    await digestOf(Workspace.withExamples()),
    true,
    true,
  ]);
}, 900_000);

testWithDocker(
  'so does the base that docker/Dockerfile builds',
  async () => {
    const [docker, root] = [await findEngine({ DOCKER_HOST }), join(tempFolder(), 'root.tar')];
    // The engine has no network, so the mirror is in the image.
    cpSync(join(BASE_MIRROR, 'slim.tar'), root);
    output('tar', '-rf', root, '-C', BASE_MIRROR, './debian');
    await followProgress(await docker.importImage(createReadStream(root), { repo: 'small-debian' }));
    const src = ['Dockerfile', 'dpkg.cfg', 'packages.txt', 'prepare-root.sh', 'install-base.sh'];
    const buildargs = { DEBIAN: 'small-debian', SYNOBUILD_DEBIAN_MIRROR: 'file:/debian' };
    await followProgress(
      await docker.buildImage(
        { context: join(REPOSITORY, 'docker'), src },
        { t: 'built-base', buildargs, networkmode: 'none' },
      ),
    );
    const workspace = Object.assign(Workspace.withExamples('docker'), { home: lendParts() });
    writeFiles(workspace.root, {
      'synobuild.yaml': 'projects: { myproject: &own { image: built-base }, libfoo-1.0: *own }',
    });
    expect(await digestOf(workspace)).toBe(await digestOf(Workspace.withExamples()));
  },
  900_000,
);
