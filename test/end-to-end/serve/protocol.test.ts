import { readFileSync, writeFileSync } from 'node:fs';
import { generateKey, readKey } from 'openpgp';
import { loadCatalog } from '../../../src/catalog/load';
import { digest, ON_DSM_6, Source } from '../../support/package-source';
import { REPOSITORY, Workspace } from '../../support/workspace';

const icon = (side) => readFileSync(`${REPOSITORY}/src/scaffold/templates/common/icons/${side}.png`);
const bytesAt = async (url) => Buffer.from(await (await fetch(url)).arrayBuffer());

test('each generation gets its shape, by GET and by POST, and only DSM 5.1 to 6 get the public half of a key', async () => {
  const source = new Source();
  const { privateKey, publicKey } = await generateKey({ userIDs: [{ name: 'Maker' }] });
  writeFileSync(source.workspace.path('secret.asc'), privateKey);
  await source.put('five.spk', { dsm: '5.0' });
  await source.put('seven.spk');
  await source.start(['--key', 'secret.asc']);
  const [five, seven] = ['five', 'seven'].map((name) => [
    expect.objectContaining({ link: expect.stringContaining(`/${name}.spk`) }),
  ]);
  const keyrings = [expect.stringMatching(/^-----BEGIN PGP PUBLIC KEY BLOCK/)];
  for (const method of ['GET', 'POST']) {
    expect(await source.ask({ major: 5, minor: 0, build: 4528 }, method)).toEqual(five);
    expect(await source.ask({ major: 5, minor: 1, build: 5004 }, method)).toEqual({ packages: five, keyrings });
    expect(await source.ask({ ...ON_DSM_6, micro: '6.2' }, method)).toEqual({ packages: five, keyrings });
    expect(await source.ask({ major: undefined, minor: undefined }, method)).toEqual({ packages: seven });
  }
  const [published, own] = await Promise.all(
    [(await source.ask(ON_DSM_6)).keyrings[0], publicKey].map((armoredKey) => readKey({ armoredKey })),
  );
  expect([published.isPrivate(), published.getFingerprint()]).toEqual([false, own.getFingerprint()]);
});

test('an entry tells what the package says, in the language asked', async () => {
  const source = new Source();
  const info = {
    ...{ displayname: 'App', displayname_ger: 'Anwendung', description_jpn: '説明', changelog: 'One<br>Two' },
    ...{
      install_dep_packages: 'Perl>5:git',
      install_conflict_packages: 'other',
      maintainer_url: 'javascript:alert(1)',
    },
  };
  const bytes = readFileSync(await source.put('deep/er/my app [x].spk', { info }));
  const [entry] = await (await source.start()).entries({ language: 'ger' });
  expect(entry).toEqual({
    ...{ package: 'app', version: '1.0-1', dname: 'Anwendung', desc: 'It', maintainer: 'Us', changelog: 'One<br>Two' },
    link: `${source.url}packages/${digest('sha256', bytes).slice(0, 16)}/my_app__x_.spk`,
    ...{ md5: digest('md5', bytes), size: bytes.length, deppkgs: 'Perl>5:git', conflictpkgs: 'other' },
    ...{ thumbnail: expect.any(Array), thumbnail_retina: expect.any(Array), snapshot: [] },
    ...{ qinst: true, qupgrade: true, qstart: true, startable: 'yes', start: true },
    ...{ silent_install: false, silent_upgrade: false, silent_uninstall: false },
    ...{ download_count: 0, recent_download_count: 0 },
  });
  const links = [`${entry.link}?arch=rtd1296&build=64570`, ...entry.thumbnail, ...entry.thumbnail_retina];
  expect(await Promise.all(links.map(bytesAt))).toEqual([bytes, icon(64), icon(256), icon(256), icon(256)]);
  expect(await source.entries({ language: 'jpn' })).toMatchObject([{ dname: 'App', desc: '説明' }]);
  expect(await source.entries({ language: 'zzz' })).toMatchObject([{ dname: 'App', desc: 'It' }]);
});

test('a licence, a wizard or the lack of a service turns the quick flags off', async () => {
  const source = new Source();
  const cases = {
    a: { LICENSE: 'Terms' },
    b: { 'WIZARD_UIFILES/install_uifile_ger.sh': 'true' },
    c: { 'WIZARD_UIFILES/upgrade_uifile': '[]' },
    d: { 'WIZARD_UIFILES/uninstall_uifile': '[]' },
    e: { info: { ctl_stop: 'no' } },
    f: { info: { startable: 'no' } },
  };
  for (const [name, files] of Object.entries(cases))
    await source.put(`${name}.spk`, { ...files, info: { ...files.info, package: name } });
  const flags = ({ qinst, qupgrade, qstart }) => [qinst, qupgrade, qstart].map(Number).join('');
  expect((await (await source.start()).entries()).map(flags)).toEqual(['000', '010', '101', '111', '110', '110']);
});

test('icons also come from INFO, and what is no picture is not served', async () => {
  const source = new Source();
  const files = { 'PACKAGE_ICON.PNG': undefined, 'PACKAGE_ICON_256.PNG': '<svg onload="alert(1)"/>' };
  await source.put('app.spk', { ...files, info: { package_icon: icon(72).toString('base64') } });
  const [{ thumbnail, thumbnail_retina }] = await (await source.start()).entries();
  expect([await Promise.all(thumbnail.map(bytesAt)), thumbnail_retina]).toEqual([[icon(72)], undefined]);
});

test('a beta is marked for DSM 6, but not for DSM 7, which would hide it', async () => {
  const source = new Source();
  for (const dsm of ['6.0', '7.0']) await source.put(`${dsm}.spk`, { dsm, info: { beta: 'yes' } });
  await source.start();
  const marks = async (nas) => (await source.entries(nas)).map(({ beta }) => beta ?? 'none');
  const beta = { package_update_channel: 'beta' };
  expect(await Promise.all([{}, ON_DSM_6, beta, { ...beta, ...ON_DSM_6 }].map(marks))).toEqual([
    [],
    [],
    ['none'],
    [true],
  ]);
});

test('a NAS downloads what a nightly build made for it, and no debug package', async () => {
  const workspace = Workspace.withExamples();
  const exclude = [{ dsm: '6.2', platforms: ['x64', 'bromolow', '6281'] }];
  const nightly = {
    projects: 'myproject',
    dsm: ['5.0', '6.2'],
    platforms: ['x64', 'bromolow', '6281', 'rtd1296'],
    exclude,
  };
  writeFileSync(workspace.path('synobuild.yaml'), JSON.stringify({ nightly }));
  const { packages } = await workspace.json(['nightly', '--runner', 'local', '--debug-package']);
  const releases = packages.filter(({ path }) => !path.includes('_debug'));
  expect([packages.length, releases.length]).toEqual([8, 4]);
  const [source, { targets }] = [await new Source(workspace).start(), await loadCatalog()];
  for (const target of targets.filter(({ dsm }) => ['5.0', '6.2', '7.2'].includes(dsm))) {
    const built = releases.find(({ platforms }) => platforms.includes(target.platform) && target.dsm < '7');
    expect([target.dsm, target.platform, await source.downloadFor(target)]).toEqual([
      target.dsm,
      target.platform,
      built?.sha256,
    ]);
  }
});
