import { join } from 'node:path';
import { planRequest } from '../../../src/resolve/plan-request';
import { openWorkspaceSession } from '../../../src/resolve/session';
import { tempFolder, writeFiles } from '../../support/workspace';

/** The compilers that a project gets, or why it gets none. */
async function outcome(platform, dsm, build, files = {}) {
  const cwd = join(tempFolder(), 'app');
  writeFiles(cwd, { 'SynoBuildConf/build': build, ...files });
  try {
    const session = await openWorkspaceSession({ folder: cwd, store: tempFolder() });
    const { environments } = await planRequest(
      session,
      { platforms: [platform], dsm: [dsm] },
      { packages: 'none', dryRun: true },
    );
    const titles = (parts) =>
      parts.flatMap(({ title }) => /^(Go|Rust) [\d.]+$|^(modules|crates)/.exec(title)?.[0] ?? []);
    const [{ parts, onDemand }] = environments;
    return [...titles(parts), ...titles(onDemand.map(({ part }) => part)).map((title) => `perhaps ${title}`)].join(
      ', ',
    );
  } catch ({ diagnostics: [{ message, file, line, hint }] }) {
    return `${file.slice(cwd.length + 1)}:${line ?? ''} ${message} | ${hint}`;
  }
}

const goMod = (version) => ({ 'go.mod': `module a\n\ngo ${version}\n` });
const cargo = (lines, more = {}) => ({ 'Cargo.toml': `[package]\nname = "a"\n${lines}\n`, ...more });
const LOCK = { 'Cargo.lock': 'version = 4\n[[package]]\nsource = "registry+http://127.0.0.1/"\n' };
const settings = (text) => ({ 'synobuild.yaml': text });

test.each([
  ['avoton', '7.2', 'go build', goMod('1.19'), /^Go 1.27$/],
  ['epyc7003', '7.4', 'go build', goMod('1.24'), /^Go 1.27$/],
  ['6281', '6.2', 'go build', goMod('1.23.1'), /^Go 1.23$/],
  [
    '6281',
    '6.2',
    'go build',
    goMod('1.24rc1'),
    /^go.mod:3 .*needs Go 1.24, .*Linux 3.2, and that has 2.6.32 \| Go 1.23.5 would run/,
  ],
  ['6281', '6.2', 'go build', settings('go: 1.24'), /^synobuild.yaml:1 .*set "go: 1.23"/],
  ['6281', '6.2', 'go build', goMod('1.23.8'), /needs Go 1.23.8, and so Debian's 1.24, /],
  ['avoton', '7.2', 'go build', goMod('1.27.2'), /^Go 1.27$/],
  ['qoriq', '6.2', 'go build', {}, /Go has no 32-bit PowerPC/],
  ['avoton', '7.2', 'go build', settings('go: 1.21.4'), /^Go 1.21$/],
  ['avoton', '7.2', 'go build', settings('go: 1.20'), /Debian has no Go 1.20 \| Choose one of 1.27/],
  ['avoton', '7.2', 'go build', { ...goMod('1.25'), ...settings('go: 1.24') }, /Raise it to 1.25/],
  ['avoton', '7.2', 'go build', goMod('1.99'), /^go.mod:3 This needs Go 1.99/],
  ['avoton', '7.2', 'cargo build', cargo(''), /^Rust 1.96$/],
  ['hi3535', '6.2', 'cargo build', cargo(''), /^Rust 1.85$/],
  ['armada370', '5.2', 'cargo build', cargo('edition = "2021"'), /^Rust 1.63$/],
  ['armada370', '5.2', 'cargo build', cargo('edition = "2024"'), /^Cargo.toml:3 .*glibc 2.17, and that has 2.15/],
  ['6281', '4.3', 'cargo build', cargo(''), /glibc 2.11, and that has 2.5 \| No Rust/],
  ['6281', '6.2', 'cargo build', cargo('', LOCK), /^Cargo.lock:1 .*to try it, set "rust: 1.63"/],
  ['6281', '6.2', 'cargo build', cargo('rust-version = "1.60"', LOCK), /^Rust 1.63, crates$/],
  ['avoton', '7.2', 'cargo build', cargo('oops'), /^Cargo.toml:3 This is not valid TOML/],
])('on %s for DSM %s, `%s` with %j', async (platform, dsm, build, files, expected) => {
  expect(await outcome(platform, dsm, build, files)).toMatch(expected);
});

test.each([
  ['cd app && CGO_ENABLED=0 go build ./...', {}, 'Go 1.27'],
  ['./make-it.sh', { 'make-it.sh': '"$GO" build' }, 'Go 1.27'],
  ['make', { ...goMod('1.19'), Makefile: 'all:\n\t@$(GO) build' }, 'Go 1.27'],
  ['make', { Makefile: 'bindings:\n\tcd go && go build' }, 'perhaps Go 1.27'],
  ['python3 build.py', cargo(''), 'perhaps Rust 1.96'],
  ['python3 build.py', settings('projects: { app: { rust: auto } }'), 'Rust 1.96'],
  ['go build', { ...goMod('1.19'), 'go.sum': 'a v1 h1:x' }, 'Go 1.27, modules'],
  ['go build', { ...goMod('1.19'), 'go.sum': 'a v1 h1:x', 'vendor/modules.txt': '' }, 'Go 1.27'],
  ['cargo build', cargo('', { ...LOCK, '.cargo/config.toml': '[source.v]\ndirectory = "vendor"' }), 'Rust 1.96'],
  ['# go build\necho "then cargo build"\nmake', { 'docs/example/go.mod': '' }, ''],
  ['make', settings('go: 1.24'), ''],
  ['go build', settings('go: none'), ''],
  ['go build', settings('projects: { app: { tools: golang-go } }'), ''],
  ['tar -xf go1.22.1.linux-amd64.tar.gz\ngo/bin/go build', {}, ''],
  ['sh rustup-init.sh\nrustup target add x\ncargo build', cargo(''), ''],
])('`%s` with %j gets "%s"', async (build, files, expected) => {
  expect(await outcome('avoton', '7.2', build, files)).toBe(expected);
});
