import { execFileSync, spawn } from 'node:child_process';
import {
  cpSync,
  createWriteStream,
  mkdirSync,
  mkdtempSync,
  readFileSync,
  statSync,
  symlinkSync,
  writeFileSync,
} from 'node:fs';
import { dirname, join } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { readLayer } from '../../src/store/layer';
import { baseParts } from '../../src/toolchains/open/base';

export const REPOSITORY = join(__dirname, '..', '..');
export const SEED = join(REPOSITORY, '.cache', 'seed');
export const DOCKER_HOST = process.env.TEST_DOCKER_HOST;
export const RUNNERS = DOCKER_HOST ? ['local', 'docker'] : ['local'];
export const testWithDocker = DOCKER_HOST ? test : test.skip;
/** The target that the seed store has. */
export const X64 = ['-p', 'x64', '-v', '5.0'];

export const tempFolder = () => mkdtempSync(join(process.env.TEST_FOLDER, 'case-'));

export function writeFiles(root, files) {
  for (const [path, content] of Object.entries(files)) {
    mkdirSync(dirname(join(root, path)), { recursive: true });
    writeFileSync(join(root, path), content, { mode: String(content).startsWith('#!') ? 0o755 : 0o644 });
  }
}

/** A store with no results, whose environments are the seed's. */
export function seededStore() {
  const home = tempFolder();
  for (const name of ['parts', 'locks']) {
    mkdirSync(join(SEED, name), { recursive: true });
    symlinkSync(join(SEED, name), join(home, name));
  }
  return home;
}

export const seedBase = () => baseParts().map(({ key }) => ({ key, folder: join(SEED, 'parts', key) }));

/** An install script that packs /tmp/payload, after `prepare` has filled it. */
export const installScript = (prepare = '', info = '') => `
. /pkgscripts/include/pkg_util.sh
mkdir -p /tmp/payload /tmp/spk
${prepare}
package=$ThisProj version=1-1 arch=$(pkg_get_platform)
${info}
pkg_dump_info > /tmp/spk/INFO
pkg_make_package /tmp/payload /tmp/spk
pkg_make_spk /tmp/spk /image/packages
`;

/** A workspace and a store of its own, driven through the real command. */
export class Workspace {
  root = tempFolder();
  home = seededStore();

  constructor(projects = {}, runner = 'local') {
    this.runner = runner;
    mkdirSync(join(this.root, 'source'));
    for (const [name, files] of Object.entries(projects)) this.project(name, files);
  }

  static withExamples(runner = 'local') {
    const workspace = new Workspace({}, runner);
    cpSync(join(REPOSITORY, 'source'), workspace.path('source'), { recursive: true });
    return workspace;
  }

  path(...parts) {
    return join(this.root, ...parts);
  }

  /** `needs` becomes [BuildDependent]. The toolkit's own file names go to SynoBuildConf. */
  project(name, { needs, ...files }) {
    if (needs) files.depends = `[BuildDependent]\n${needs.join('\n')}\n`;
    const placed = (file) => (/^(depends|build|install|error)[\w-]*$/.test(file) ? `SynoBuildConf/${file}` : file);
    writeFiles(
      this.path('source', name),
      Object.fromEntries(Object.entries(files).map(([file, text]) => [placed(file), text])),
    );
    return this;
  }

  start(args, { env = {}, cwd = this.root, input = '', program = join(REPOSITORY, 'bin', 'synobuild') } = {}) {
    const child = spawn(process.execPath, [program, ...args], {
      cwd,
      // DOCKER_HOST is always set, so that no engine but the tests' own is ever tried.
      env: {
        PATH: process.env.PATH,
        HOME: this.home,
        SYNOBUILD_HOME: this.home,
        // Nothing listens there, so what the seed lacks fails and is not downloaded.
        SYNOBUILD_DEBIAN_MIRROR: 'http://127.0.0.1:1/debian',
        DOCKER_HOST: DOCKER_HOST ?? `unix://${this.home}/none`,
        ...env,
      },
    });
    child.stdin.on('error', () => undefined).end(input);
    const output = { stdout: '', stderr: '' };
    for (const name of ['stdout', 'stderr'])
      child[name].setEncoding('utf8').on('data', (text) => (output[name] += text));
    const done = new Promise((resolve) => child.on('close', (status) => resolve({ status, ...output })));
    return { child, output, done };
  }

  run(args, options = {}) {
    return this.start(args, options).done;
  }

  async json(args, options = {}) {
    const { status, stdout, stderr } = await this.run(['--json', ...args], options);
    return { status, stderr, ...JSON.parse(stdout) };
  }

  build(args, options = {}) {
    return this.json(['--runner', this.runner, '--lint', 'off', ...args], options);
  }

  /** A build that must succeed. */
  async built(args, options = {}) {
    const result = await this.build(args, options);
    expect(result.diagnostics.filter(({ severity }) => severity === 'error')).toEqual([]);
    expect(result.status).toBe(0);
    return result;
  }
}

export const statuses = ({ steps }) =>
  Object.fromEntries(steps.map((step) => [`${step.project}:${step.phase}`, step.status]));

export const logOf = ({ steps }, project, phase = 'build') =>
  readFileSync(steps.find((step) => step.project === project && step.phase === phase).log, 'utf8');

export const output = (program, ...args) =>
  execFileSync(program, args, { encoding: 'utf8', env: { ...process.env, LC_ALL: 'C' } });

/** Unpacks a package, and its payload into target/. */
export function unpack(spk) {
  const folder = tempFolder();
  mkdirSync(join(folder, 'target'));
  output('tar', '-xf', spk, '-C', folder);
  output('tar', '-xf', join(folder, 'package.tgz'), '-C', join(folder, 'target'));
  return { folder, path: (name) => join(folder, name), read: (name) => readFileSync(join(folder, name), 'utf8') };
}

export async function until(condition) {
  while (!condition()) await new Promise((resolve) => setTimeout(resolve, 25));
}

/** Gives a store its own copy of one of the seed's parts, as an archive. */
export async function copySeedPart(key, home) {
  const [from, into] = [join(SEED, 'parts', key), join(home, 'parts', key)];
  mkdirSync(into, { recursive: true });
  await pipeline(readLayer({ key, folder: from }), createWriteStream(join(into, 'files.tar')));
  const { facts } = JSON.parse(readFileSync(join(from, 'entry.json'), 'utf8'));
  const sizes = { 'files.tar': statSync(join(into, 'files.tar')).size };
  writeFileSync(join(into, 'entry.json'), JSON.stringify({ sizes, facts }));
  return join(into, 'files.tar');
}
