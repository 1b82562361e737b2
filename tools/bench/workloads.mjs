import { appendFileSync, cpSync, existsSync, mkdirSync, readdirSync, readFileSync, rmSync, symlinkSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { ENV, REPOSITORY, run, synobuild, timed } from './measure.mjs';

const HERE = import.meta.dirname;
const STAND_INS = join(REPOSITORY, '.cache', 'stand-ins');
const DEBIAN_SOURCES = join(REPOSITORY, '.cache', 'debian-sources');
const { PEER } = process.env;

export const PEER_NAME = PEER ? 'PkgCreate.py' : 'plain chroot';
/** The targets are set against PkgCreate.py. A plain chroot does nothing but run the scripts, and has none. */
export const againstPeer = (target) => (PEER ? target : undefined);
export const CHAIN = ['libevent', 'ncurses', 'tmux'];

export function copyDebianSource(name, folder) {
  if (!existsSync(DEBIAN_SOURCES)) run('bash', join(HERE, 'debian-sources.sh'), DEBIAN_SOURCES, ...CHAIN);
  cpSync(join(DEBIAN_SOURCES, name), folder, { recursive: true });
}

function makeWorkspace(root, projects) {
  for (const name of projects) {
    const project = join(root, 'source', name);
    if (CHAIN.includes(name)) copyDebianSource(name, project);
    cpSync(join(HERE, 'projects', name), project, { recursive: true });
  }
  const install = join(root, 'source', projects.at(-1), 'SynoBuildConf', 'install');
  if (!existsSync(install)) cpSync(join(HERE, 'projects', 'install'), install);
  // One date, or autotools would regenerate files for the peer.
  run('find', join(root, 'source'), '-exec', 'touch', '-h', '-d', '2020-01-01', '{}', '+');
}

/** Adds a definition to a C file, so that no cache can have its object. */
export function edit(file) {
  appendFileSync(file, `int edit_${process.hrtime.bigint()} = 1;\n`);
}

/** synobuild, with a workspace and a store of its own. */
export class Ours {
  constructor(folder, projects = [], env = {}) {
    this.root = join(folder, 'ours');
    this.home = join(folder, 'store');
    this.env = { ...ENV, SYNOBUILD_HOME: this.home, ...env };
    mkdirSync(join(this.root, 'source'), { recursive: true });
    if (projects.length > 0) makeWorkspace(this.root, projects);
  }

  job(...args) {
    const command = this.program ? [process.execPath, this.program, ...args] : synobuild(...args);
    return { cwd: this.root, env: this.env, command };
  }

  deployStandIns(platforms) {
    timed(this.job('env', 'deploy', '--runner', 'local', '-v', '7.2', '-p', platforms.join(), '-t', STAND_INS));
    return this;
  }

  /** The base and the compilers come from the tests' store, which saves downloading them. */
  deployOpen(platforms) {
    const seed = join(REPOSITORY, '.cache', 'seed', 'parts');
    if (!existsSync(this.home)) {
      mkdirSync(this.home);
      symlinkSync(seed, join(this.home, 'parts'));
    }
    timed(this.job('env', 'deploy', '--runner', 'local', '--toolchain', 'open', '-v', '7.2', '-p', platforms));
    return this;
  }

  /** As deployOpen does, but what is deployed later stays out of the tests' store. */
  borrowToolchains() {
    const seed = join(REPOSITORY, '.cache', 'seed', 'parts');
    mkdirSync(join(this.home, 'parts'), { recursive: true });
    for (const key of readdirSync(seed)) {
      const isToolchain = /Debian 12 base|GCC 12|old headers|network watcher/.test(
        readFileSync(join(seed, key, 'entry.json'), 'utf8'),
      );
      if (isToolchain) symlinkSync(join(seed, key), join(this.home, 'parts', key));
    }
    return this;
  }

  /** Leaves the environments. */
  forgetBuilds() {
    const names = ['steps', 'sources', 'cache', 'hashes', 'durations.json', 'latest.json', 'logs'];
    for (const name of names) rmSync(join(this.home, name), { recursive: true, force: true });
  }
}

/** Synology's PkgCreate.py, or without PEER a plain chroot, on the same stand-in toolkits. */
export class Peer {
  constructor(folder, projects, platforms, ours, { isPlain = !PEER } = {}) {
    this.root = join(folder, isPlain ? 'plain' : 'peer');
    this.isPlain = isPlain;
    this.projects = projects;
    makeWorkspace(this.root, projects);
    if (!isPlain) cpSync(resolve(PEER), join(this.root, 'pkgscripts-ng'), { recursive: true, verbatimSymlinks: true });
    for (const platform of platforms) {
      const root = join(this.root, 'build_env', `ds.${platform}-7.2`);
      for (const name of ['source', 'dev']) mkdirSync(join(root, name), { recursive: true });
      for (const name of ['base_env-7.2.txz', `ds.${platform}-7.2.env.txz`, `ds.${platform}-7.2.dev.txz`]) {
        run('tar', '-xhf', join(STAND_INS, name), '-C', root, '--no-same-owner', '--anchored', '--exclude=dev/*');
      }
      // As in Synology's roots, and so in ours. Debian's dash would start a third sooner.
      run('ln', '-sf', 'bash', join(root, 'bin', 'sh'));
      if (!isPlain) symlinkSync('pkgscripts-ng', join(root, 'pkgscripts'));
      else this.#borrowToolkitFiles(root, platform, ours);
    }
  }

  /** The variables and helpers of our own containers, with no cache and no limit behind the compilers. */
  #borrowToolkitFiles(root, platform, ours) {
    const paths = ['env.mak', 'env64.mak', 'pkgscripts', '.synobuild', 'usr/local/x86_64-pc-linux-gnu/bin'];
    const shell = ['shell', '--runner', 'local', '--no-deps', '-p', platform, this.projects[0]];
    const { stdout } = timed({
      ...ours.job(...shell, '--', 'tar', '-cf', '-', '-C', '/', ...paths),
      encoding: 'buffer',
    });
    timed({ command: ['tar', '-xf', '-', '-C', root], input: stdout });
    cpSync(join(HERE, 'plain-compile.sh'), join(root, '.synobuild', 'step', 'compile.sh'));
  }

  job(platforms) {
    const names = platforms.join(' ');
    const command = !this.isPlain
      ? [
          'python3',
          'pkgscripts-ng/PkgCreate.py',
          '-v',
          '7.2',
          '-p',
          names,
          '-x0',
          '-c',
          '-X',
          '0',
          '-P',
          String(platforms.length),
          this.projects.at(-1),
        ]
      : ['bash', join(HERE, 'plain-chroot.sh'), names, ...this.projects];
    const results = join(this.root, 'result_spk');
    return {
      cwd: this.root,
      env: ENV,
      command: ['bash', join(HERE, 'in-namespace.sh'), ...command],
      prepare: () => {
        const images = platforms.map((platform) =>
          join(this.root, 'build_env', `ds.${platform}-7.2`, 'image', 'packages'),
        );
        for (const folder of [results, ...images]) rmSync(folder, { recursive: true, force: true });
      },
      // The peer can report success and leave nothing.
      check: () =>
        readdirSync(results, { recursive: true }).filter((name) => name.endsWith('.spk')).length ===
        2 * platforms.length,
    };
  }
}
