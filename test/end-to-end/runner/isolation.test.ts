import { readdirSync, utimesSync } from 'node:fs';
import { join } from 'node:path';
import { DOCKER_HOST, logOf, output, RUNNERS, Workspace, X64 } from '../../support/workspace';

const MEGABYTE = 'head -c 1000000 /dev/urandom > /var/cache/synobuild/big';

describe.each(RUNNERS)('on the %s runner', (runner) => {
  test('nothing that a script writes outside its layer reaches another project, even one of its name', async () => {
    // Every mount that is not the step's own root is tried.
    const plant = `for point in $(cut -d' ' -f2 /proc/mounts | grep -v '^/$\\|^/proc\\|^/sys'); do
        { echo planted > $point/planted && echo "wrote $point"; } 2>/dev/null || true
      done`;
    const seek = "echo seeking; find / -name planted ! -path '/proc/*' ! -path '/sys/*' 2>/dev/null || true";
    const workspace = new Workspace({ a: { build: plant }, b: { build: seek } }, runner);
    const planted = logOf(await workspace.built([...X64, 'a']), 'a');
    expect(planted).toContain('wrote /var/cache/synobuild\n');
    expect(planted).not.toContain('cpus');
    expect(logOf(await workspace.built([...X64, 'b']), 'b')).toBe('seeking\n');

    const stranger = Object.assign(new Workspace({ a: { build: seek } }, runner), { home: workspace.home });
    expect(logOf(await stranger.built([...X64, 'a']), 'a')).toBe('seeking\n');
    expect(logOf(await workspace.project('a', { build: `${seek}\n` }).built([...X64, 'a']), 'a')).toBe(
      'seeking\n/var/cache/synobuild/planted\n',
    );
  });

  test('a script cannot change the CPU pool, even from a namespace of its own', async () => {
    const build = `cd /.synobuild/cpus; test -p free -a -f 0 || exit 1
      { rm free || echo x >> 0 || chmod 0 1 || unshare -Urm sh -c 'mount -o remount,bind,rw . && rm free'; } 2>/dev/null ||
        echo refused`;
    expect(logOf(await new Workspace({ app: { build } }, runner).built([...X64, 'app']), 'app')).toBe('refused\n');
  });

  test('compiler caches are counted and pruned, wherever the runner keeps them', async () => {
    const workspace = new Workspace({ app: { build: `ls /var/cache/synobuild; ${MEGABYTE}` } }, runner);
    const megabytes = async () => Math.round((await workspace.json(['cache', 'info'])).areas.compilerCache.bytes / 1e6);
    await workspace.built([...X64, 'app']);
    expect(await megabytes()).toBe(1);
    expect(Math.round((await workspace.json(['cache', 'prune', '--max-size', '500k'])).freedBytes / 1e6)).toBe(1);
    expect(await megabytes()).toBe(0);
  });

  test('the cache of a project that has been idle for a month goes after a build', async () => {
    const workspace = new Workspace({ old: { build: MEGABYTE }, new: { build: 'true' } }, runner);
    await workspace.built([...X64, 'old']);
    const [key] = readdirSync(join(workspace.home, 'cache'));
    const holders = () =>
      runner === 'local'
        ? readdirSync(join(workspace.home, 'cache')).join()
        : output('docker', '-H', DOCKER_HOST, 'volume', 'ls');
    expect(holders()).toContain(key);
    utimesSync(join(workspace.home, 'cache', key, 'files'), 1000, 1000);
    output('rm', join(workspace.home, 'pruned.json'));
    await workspace.built([...X64, 'new']);
    expect(holders()).not.toContain(key);
  });
});

test('a cache that is nested too deeply for a path breaks neither counting nor pruning', async () => {
  const build = 'cd /var/cache/synobuild; mkdir -p $(printf "long-folder-name/%.0s" {1..400})';
  const workspace = new Workspace({ app: { build } });
  await workspace.built([...X64, 'app']);
  expect((await workspace.json(['cache', 'prune', '--max-size', '0'])).status).toBe(0);
  expect(['cache', 'scratch'].flatMap((name) => readdirSync(join(workspace.home, name)))).toEqual([]);
});
