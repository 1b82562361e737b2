import { formatInfo, isStartable, parseInfo } from '../../../src/package/model/info';
import { INFO_KEYS } from '../../../src/package/model/info-keys';
import { factsOf } from '../../../src/package/model/keys';
import { readModel, runsAs, writeModel, writePortFile } from '../../../src/package/model/package-model';

const filesOf = (texts) => ({ read: (member) => (texts.has(member) ? Buffer.from(texts.get(member)) : undefined) });

test('a model that is written reads back the same', () => {
  const model = {
    info: { package: 'app', description_ger: 'Sagt "Grüß dich" = hallo' },
    privilege: { defaults: { 'run-as': 'package' }, 'ctrl-script': [{ action: 'start', 'run-as': 'root' }] },
    resource: { 'port-config': { 'protocol-file': 'app.sc' } },
    wizards: { upgrade: [{ step_title: 'A', items: [{ type: 'password', subitems: [{ key: 'secret' }] }] }] },
  };
  const files = writeModel(model);
  expect([...files.keys()]).toEqual(['INFO', 'conf/privilege', 'conf/resource', 'WIZARD_UIFILES/upgrade_uifile']);
  expect(readModel(filesOf(files))).toEqual(model);
  expect(['start', 'stop'].map((action) => runsAs(model, action))).toEqual(['root', 'package']);
});

test('a value with a line break cannot set another key', () => {
  const info = parseInfo(Buffer.from(formatInfo({ description: 'one\nbeta="yes"', arch: undefined })));
  expect([...info]).toEqual([['description', 'one beta="yes"']]);
});

test('files of another form are left out, and an English wizard comes before the plain one', () => {
  const files = {
    'conf/privilege': '[]',
    'conf/resource': '{ oops',
    'WIZARD_UIFILES/install_uifile': '[{ "step_title": "plain" }]',
    'WIZARD_UIFILES/install_uifile_enu': '[{ "step_title": "English" }] // as in DSM',
    'WIZARD_UIFILES/upgrade_uifile': '{}',
  };
  expect(readModel(filesOf(new Map(Object.entries(files))))).toEqual({
    info: {},
    wizards: { install: [{ step_title: 'English' }] },
  });
});

test('a port file has a section for each service', () => {
  expect(writePortFile({ a: { title: 'A', 'dst.ports': '80/tcp' }, b: { desc: 'B' } })).toBe(
    '[a]\ntitle="A"\ndst.ports="80/tcp"\n\n[b]\ndesc="B"\n',
  );
});

test('each key has the DSM versions that read it', () => {
  expect(factsOf(INFO_KEYS, 'firmware')).toMatchObject({ to: '6.1', successor: 'os_min_ver' });
  expect(factsOf(INFO_KEYS, 'constructor')).toBeUndefined();
  expect([{}, { startable: 'no' }, { ctl_stop: 'no' }].map(isStartable)).toEqual([true, false, false]);
});
