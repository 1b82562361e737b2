import { Command } from 'commander';
import { CommandLine } from '../../../src/cli/drop-in/command-line';
import { PKG_CREATE_FLAGS, translate } from '../../../src/cli/drop-in/pkg-create-flags';
import { requestOf, withBuildOptions } from '../../../src/cli/options';

test.each([
  ['-p x64,6281 -p armv8 -v 5.0', { platforms: ['x64,6281', 'armv8'], dsm: ['5.0'] }],
  ['-x 0', { depth: Infinity }],
  ['-x 1', { depth: 1 }],
  ['--no-deps', { depth: 0 }],
  ['--no-package --debug-package', { packages: 'none' }],
  ['--debug-package', { packages: 'release-and-debug' }],
  ['--keydir keys', {}],
  ['--sign --keydir keys', { sign: { keydir: 'keys' } }],
  ['--shard 2/3 --no-share', { shard: { index: 2, count: 3 }, share: false }],
])('"synobuild %s" asks for %j', (line, request) => {
  const flags = withBuildOptions(new Command()).parse(line.split(' ').filter(Boolean), { from: 'user' }).opts();
  expect(requestOf(['app'], flags)).toEqual({ projects: ['app'], share: true, ...request });
});

test.each([
  [5, '', { upTo: 'build', depth: 0 }],
  [5, '-I -x1', { upTo: 'collect', depth: 1, signs: true }],
  [5, '-c --no-sign -J', { upTo: 'collect', signs: false, makeJobs: 1 }],
  [6, '-c -S -x1', { upTo: 'collect', depth: 0, signs: false }],
  [7, '', { upTo: 'install' }],
  [7, '-I -x0', { upTo: 'build', depth: Infinity }],
  [7, '-I -B', { upTo: 'check' }],
  [7, '-c -P 2 -X 3 -s beta', { upTo: 'collect', signs: false, jobs: 6, suffix: '-beta' }],
  [7, '--build-opt=-NJ', { env: ['MakeClean=No'], makeJobs: 1 }],
])('on DSM %i, "PkgCreate.py %s" asks for %j', (generation, line, request) => {
  const words = [...line.split(' ').filter(Boolean), 'app'];
  expect(translate(new CommandLine(words, PKG_CREATE_FLAGS), generation).request).toMatchObject({
    projects: ['app'],
    ...request,
  });
});
