import { existsSync, mkdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { setTimeout as sleep } from 'node:timers/promises';
import { connectDocker } from '../../../src/runner/docker/docker-runner';
import { findEngine } from '../../../src/runner/docker/engine';
import { openLocalRunner } from '../../../src/runner/local/local-runner';
import { Store } from '../../../src/store/store';
import { seedBase, DOCKER_HOST, output, RUNNERS, seededStore, tempFolder } from '../../support/workspace';

describe.each(RUNNERS)('the %s runner', (name) => {
  let runner, store;
  let layerCount = 0;
  beforeAll(async () => {
    store = new Store(seededStore());
    runner =
      name === 'local' ? await openLocalRunner(store) : await connectDocker(await findEngine({ DOCKER_HOST }), store);
  });

  async function run(script, { layers = [], keep = 'changes', ...rest } = {}) {
    const layer = { key: `${name}-${process.pid}-${layerCount++}`, folder: join(store.root, `layer-${layerCount}`) };
    mkdirSync(layer.folder);
    let text = '';
    const status = await runner.run({
      root: seedBase(),
      files: [],
      layers,
      command: ['bash', '-ec', script],
      network: false,
      keep: { what: keep, into: layer.folder },
      onOutput: (chunk) => void (text += chunk),
      signal: new AbortController().signal,
      ...rest,
    });
    return { status, text, ...layer };
  }
  const members = (layer) => output('tar', '-tf', join(layer.folder, 'files.tar')).split('\n').filter(Boolean);

  test('gives the status and both streams in order, and keeps nothing of a failure', async () => {
    const failed = await run('echo a; echo b >&2; echo c; exit 7');
    expect(failed).toMatchObject({ status: 7, text: 'a\nb\nc\n' });
    expect(existsSync(join(failed.folder, 'files.tar'))).toBe(false);
  });

  test('runs as root with a fixed name, umask and environment', async () => {
    const { text } = await run('id -u; uname -n; umask; pwd; env | cut -d= -f1 | sort | xargs');
    expect(text).toBe('0\nsynobuild\n0022\n/\nHOME PATH PWD SHLVL _\n');
  });

  test('puts files below layers', async () => {
    const files = [
      { path: 'a/one', content: 'file' },
      { path: 'a/two', content: 'file' },
      { path: 'b', link: 'a' },
    ];
    const layer = await run('echo -n layer > /b/two', { files });
    expect(members(layer)).toEqual(['./a/', './a/two']);
    expect((await run('cat /b/one /b/two', { files, layers: [layer] })).text).toBe('filelayer');
  });

  test('carries modes, links, odd names and changes of type', async () => {
    const first =
      await run(`mkdir -p /d/was-folder/x; cd /d; touch was-file; echo hi > "$(printf 'a b\\nc')"; ln a*c hard
      ln -s /etc/passwd soft; mkdir -- '-back\\slash' empty; echo x > locked; chmod 400 locked; chown http: locked`);
    const second = await run('cd /d; rm -r was-folder was-file; mkdir was-file; touch was-folder; echo y >> locked', {
      layers: [first],
    });
    const { text } = await run(
      "cd /d; find . -mindepth 1 -printf '%y %m %u %P%l\\0' | sort -z; stat -c %h hard; cat locked",
      {
        layers: [first, second],
      },
    );
    expect(text.split('\0')).toEqual([
      'd 755 root -back\\slash',
      'd 755 root empty',
      'd 755 root was-file',
      'f 400 root locked',
      'f 644 root a b\nc',
      'f 644 root hard',
      'f 644 root was-folder',
      'l 777 root soft/etc/passwd',
      '2\nx\ny\n',
    ]);
  });

  test('carries deletions, and a later layer can undo one', async () => {
    const made = await run('mkdir -p /d/sub; touch /d/a /d/b /d/sub/c');
    const removed = await run('rm -r /d/a /d/sub /usr/bin/bc', { layers: [made] });
    expect(readFileSync(join(removed.folder, 'deleted'), 'utf8')).toBe('d/a\0d/sub\0usr/bin/bc\0');
    expect(await run('ls -A /d; ! test -L /usr/bin/bc -o -e /usr/bin/bc', { layers: [made, removed] })).toMatchObject({
      status: 0,
      text: 'b\n',
    });
    const again = await run('mkdir /d/sub; touch /d/sub/new', { layers: [made, removed] });
    expect(existsSync(join(again.folder, 'deleted'))).toBe(false);
    expect((await run('ls -A /d/sub', { layers: [made, removed, again] })).text).toBe('new\n');
  });

  test('carries the deletion of a name that is not UTF-8', async () => {
    const made = await run("mkdir /d; touch /d/kept /d/$'caf\\xe9'");
    const removed = await run('rm /d/caf*', { layers: [made] });
    expect((await run('ls -A /d', { layers: [made, removed] })).text).toBe('kept\n');
  });

  test("a folder that is removed and made again does not hide a sibling's files", async () => {
    const base = await run('mkdir /d; touch /d/old');
    const left = await run('touch /d/left', { layers: [base] });
    const right = await run('rm -r /d; mkdir /d; touch /d/right', { layers: [base] });
    expect((await run('ls /d', { layers: [base, left, right] })).text).toBe('left\nright\n');
  });

  // Recent engines refuse an archive whose member lies behind an absolute link.
  test('copies in nothing through a link', async () => {
    const linked = await run('mkdir /real; ln -s /real /way; touch /var/run/x /way/a /way/b');
    const removed = await run('rm /var/run/x /way/a; touch /var/run/y', { layers: [linked] });
    expect([...members(linked), ...members(removed)].filter((name) => /(way|var\/run)\/./.test(name))).toEqual([]);
    expect((await run('ls /way/ /run/[xy]', { layers: [linked, removed] })).text).toBe('/run/y\n\n/way/:\nb\n');
  });

  test('keeps only the out folder if asked to', async () => {
    expect(members(await run('touch /elsewhere /.synobuild/out/x', { keep: 'out' }))).toEqual(['./', './x']);
  });

  test('shows nothing of the host, and changes nothing there', async () => {
    const secret = join(tempFolder(), 'secret');
    writeFileSync(secret, 'mine');
    const { status } = await run(
      `test ! -e ${secret}; test ! -e ${store.root}; mkdir -p ${secret}; ! mount -t tmpfs none /mnt`,
    );
    expect([status, statSync(secret).isFile()]).toEqual([0, true]);
  });

  test('a job that was expected long before keeps all its changes, small or large', async () => {
    const root = seedBase();
    const outline = { root, network: false, cache: 'expected', signal: new AbortController().signal };
    for (let count = 0; count < 3; count++) runner.expect?.(outline);
    await sleep(runner.expect ? 4000 : 0);
    const small = await run('echo "it\'s" > /var/cache/apt/left; rm -r /var/cache/debconf/*; cat; echo done', outline);
    const large = await run('head -c 3000000 /dev/zero > /large', outline);
    await runner.dropExpected?.();
    const { text } = await run('cat /var/cache/apt/left; ls /var/cache/debconf; wc -c < /large', {
      layers: [small, large],
    });
    expect([small.text, text]).toEqual(['done\n', "it's\n3000000\n"]);
  });

  test("a step's deletions in folders of its root are told exactly, once the root is old", async () => {
    const step = { cache: 'listed' };
    await run('true', step);
    await sleep(runner.expect ? 2500 : 0);
    const deleted = (layer) => readFileSync(join(layer.folder, 'deleted'), 'utf8').split('\0').filter(Boolean);
    const first = await run('rm -r /usr/bin/bc /usr/include/linux/netfilter; touch /usr/include/linux/new.h', step);
    expect(deleted(first)).toEqual(['usr/bin/bc', 'usr/include/linux/netfilter']);
    expect(members(first)).toEqual([
      './usr/',
      './usr/bin/',
      './usr/include/',
      './usr/include/linux/',
      './usr/include/linux/new.h',
    ]);
    const second = await run('mkdir /usr/include/linux/netfilter; rm /usr/include/linux/can/raw.h /usr/bin/tac', {
      ...step,
      layers: [first],
    });
    expect(deleted(second)).toEqual(['usr/bin/tac', 'usr/include/linux/can/raw.h']);
  });

  test('a later layer puts a file over an absolute link, with any bytes', async () => {
    const linked = await run('mkdir /d; ln -s /etc/passwd /d/x');
    const replaced = await run("rm /d/x; printf '\\0\\36\\37\\0\\20\\21' > /d/x", { layers: [linked] });
    const { text } = await run('od -An -tx1 /d/x; head -c 5 /etc/passwd', { layers: [linked, replaced] });
    expect(text).toBe(' 00 1e 1f 00 10 11\nroot:');
  });

  test('needs no program of the root to bring files in', async () => {
    const broken = await run("echo 'exit 1' > /usr/bin/base64");
    const root = [...seedBase(), broken];
    expect(await run('cat /given', { root, files: [{ path: 'given', content: 'text' }] })).toMatchObject({
      status: 0,
      text: 'text',
    });
  });

  test('has loopback alone when the network is off', async () => {
    expect((await run("grep -o '^ *[a-z0-9]*:' /proc/net/dev")).text).not.toMatch(/eth|en[ops]|wl/);
  });

  test('does not wait for a daemon, and stops when told', async () => {
    expect((await run('setsid sleep 1000 & echo left')).text).toBe('left\n');
    const stop = new AbortController();
    const running = run('echo started; sleep 1000', {
      signal: stop.signal,
      onOutput: () => stop.abort(new Error('enough')),
    });
    await expect(running).rejects.toThrow('enough');
  });
});
