import { posix } from 'node:path';
import { parseIni } from '../../text/ini';
import { didYouMean } from '../../diagnostics/suggest';
import { decodeText } from '../../text/text';
import { asList, asObject, parseJson, type JsonPath } from '../json-file';
import type { PackageFile } from '../package-file';
import { OS_VERSION } from './info-keys';
import { inPayload, type Spot, type Subject } from './subject';

const ACTIONS =
  'preinst postinst preuninst postuninst preupgrade postupgrade prereplace postreplace start stop status prestart prestop log'.split(
    ' ',
  );
const PRIVILEGE_KEYS = ['defaults', 'username', 'groupname', 'join-groupname', 'ctrl-script', 'executable', 'tool'];
/** With the first DSM version of each. */
const WORKERS = new Map([
  ...'usr-local-linker port-config data-share syslog-config sysnotify apache22 apache24 php mariadb10-db mysql-db indexdb web-config video-driver certificate-config service-cfg'
    .split(' ')
    .map((name) => [name, '6.0'] as const),
  ...['systemd-user-unit', 'docker', 'webservice'].map((name) => [name, '7.0'] as const),
  ['docker-project', '7.2'] as const,
]);
const RELATION_KEYS = new Map<string, [from?: string, to?: string]>([
  ['pkg_min_ver', []],
  ['pkg_max_ver', []],
  ['dsm_min_ver', [undefined, '7.1']],
  ['dsm_max_ver', [undefined, '7.1']],
  ['os_min_ver', ['7.2']],
  ['os_max_ver', ['7.2']],
]);

function checkPrivilege(subject: Subject): void {
  const member = 'conf/privilege';
  const content = subject.file.read(member);
  if (!content) return subject.report('privilege-missing', 'There is no conf/privilege', { member: '' });
  const json = subject.isFor('6.0') ? subject.json(member, content) : undefined;
  if (!json) return;
  const at = (...path: JsonPath): Spot => ({ member, line: json.lineOf(path) });
  const privilege = asObject(json.value) ?? {};
  const checkUser = (user: unknown, spot: Spot, mayBeRoot = false): void => {
    if ((user === 'root' || user === 'system') && !mayBeRoot)
      subject.report('privilege-root', `DSM 7 refuses a package that runs as ${user}`, spot);
    else if (user !== 'package' && user !== 'root')
      subject.report('privilege-value', 'run-as should be "package" or "root"', spot);
  };
  const user = asObject(privilege.defaults)?.['run-as'];
  if (user === undefined)
    subject.report(
      subject.isFor('7.0') ? 'privilege-missing' : 'privilege-value',
      'This does not set defaults.run-as',
      at(),
    );
  else checkUser(user, at('defaults', 'run-as'));
  for (const key of Object.keys(privilege).filter((name) => !PRIVILEGE_KEYS.includes(name))) {
    subject.report(
      'privilege-value',
      `DSM knows no "${key}". ${didYouMean(key.slice(0, 80), PRIVILEGE_KEYS)}`.trim(),
      at(key),
    );
  }
  for (const list of ['ctrl-script', 'executable', 'tool']) {
    asList(privilege[list])
      .slice(0, 200)
      .forEach((item, index) => {
        const [entry, spot] = [asObject(item) ?? {}, at(list, index)];
        if (list !== 'tool') checkUser(entry['run-as'], spot, list === 'executable');
        if (list !== 'ctrl-script') subject.expectPath(entry.relpath, `${list} in conf/privilege`, spot);
        else if (!ACTIONS.includes(entry.action as string))
          subject.report('privilege-value', `There is no action ${JSON.stringify(entry.action)}`, spot);
        if (entry.permission !== undefined && !/^"[0-7]{4}"$/.test(JSON.stringify(entry.permission))) {
          subject.report('privilege-value', 'permission should be four digits in quotes', spot);
        }
        if (entry.capabilities && subject.isFor('7.0'))
          subject.report('privilege-value', 'DSM 7 has refused capabilities in packages installed by hand', spot);
      });
  }
}

function isPortList(text: string): boolean {
  const isRange = (range: string): boolean =>
    /^\d+(:\d+)?$/.test(range) && range.split(':').every((port) => Number(port) >= 1 && Number(port) <= 65535);
  // Several lists may follow each other, each with its protocols.
  return text
    .replace(/\/(tcp|udp)(,(tcp|udp))?(?=$|[, ])/g, '')
    .split(/[, ]+/)
    .every(isRange);
}

function checkPortFile(subject: Subject, member: string, content: Buffer): void {
  const { sections, strays } = parseIni(decodeText(content));
  for (const line of strays)
    subject.report('port-file', 'This line is neither a [service] nor key="value"', { member, line });
  if (sections.length === 0) subject.report('port-file', 'This names no service', { member });
  for (const { name, line, values } of sections) {
    const missing = ['title', 'desc', 'dst.ports'].filter((key) => !values.has(key));
    if (!/^[\w.-]+$/.test(name)) subject.report('port-file', `"${name}" is no name for a service`, { member, line });
    if (missing.length > 0) subject.report('port-file', `[${name}] lacks ${missing.join(', ')}`, { member, line });
    for (const [key, { value, line: at }] of values) {
      const wrong = key.endsWith('.ports') ? !isPortList(value) : key === 'port_forward' && !/^(yes|no)$/.test(value);
      if (wrong) subject.report('port-file', `${key} cannot be "${value}"`, { member, line: at });
    }
  }
}

/** The base names of the files in package.tgz that conf/resource names as port files. */
export function portFileNames(file: PackageFile): string[] {
  const content = file.read('conf/resource');
  const path = content && asObject(asObject(parseJson(content).value)?.['port-config'])?.['protocol-file'];
  return [`${file.info.get('package')}.sc`, ...(typeof path === 'string' ? [posix.basename(path)] : [])];
}

function checkResource(subject: Subject): void {
  const member = 'conf/resource';
  const json = subject.isFor('6.0') ? subject.json(member, subject.file.read(member)) : undefined;
  if (!json) return;
  const at = (...path: JsonPath): Spot => ({ member, line: json.lineOf(path) });
  if (!asObject(json.value)) return subject.report('resource-value', 'This should be an object of workers', at());
  for (const [worker, value] of Object.entries(asObject(json.value) ?? {}).slice(0, 200)) {
    const [settings, from] = [asObject(value) ?? {}, WORKERS.get(worker)];
    if (!from)
      subject.report(
        'resource-value',
        `No worker "${worker}" is known. ${didYouMean(worker.slice(0, 80), WORKERS.keys())}`.trim(),
        at(worker),
      );
    else if (!subject.isFor(from))
      subject.report('resource-value', `The worker ${worker} exists only from DSM ${from} on`, at(worker));
    const pathKeys = {
      'usr-local-linker': ['bin', 'lib', 'etc'],
      'port-config': ['protocol-file'],
      'syslog-config': ['patterndb-relpath', 'logrotate-relpath'],
      sysnotify: ['texts_dir'],
    }[worker];
    for (const key of Array.isArray(pathKeys) ? pathKeys : []) {
      for (const path of [settings[key]].flat().slice(0, 2000))
        subject.expectPath(path, `${worker}.${key} in conf/resource`, at(worker, key));
    }
    if (worker === 'port-config' && !settings['protocol-file'])
      subject.report('resource-value', 'port-config lacks protocol-file', at(worker));
    if (worker === 'docker-project')
      for (const project of asList(settings.projects))
        subject.expectPath(asObject(project)?.path, `${worker}.projects in conf/resource`, at(worker, 'projects'));
    if (worker === 'data-share' && !asList(settings.shares).every((share) => asObject(share)?.name))
      subject.report('resource-value', 'Each share needs a name', at(worker));
  }
}

function checkRelations(subject: Subject, member: string): void {
  const content = subject.file.read(member);
  if (!content) return;
  if (subject.file.info.get('support_conf_folder') !== 'yes')
    subject.report('conf-unread', 'DSM 5.2 and older ignore this without support_conf_folder', { member });
  const { sections, strays } = parseIni(decodeText(content));
  for (const line of strays)
    subject.report('relations-value', 'This line is neither a [package] nor key=value below one', { member, line });
  for (const [key, { value, line }] of sections.flatMap(({ values }) => [...values])) {
    const range = RELATION_KEYS.get(key);
    const report = (message: string): void => subject.report('relations-value', message.trim(), { member, line });
    if (!range) report(`DSM knows no key ${key}. ${didYouMean(key.slice(0, 80), RELATION_KEYS.keys())}`);
    else if (!subject.isFor(...range)) report(`This DSM does not read ${key}: os_ takes the place of dsm_ from 7.2 on`);
    else if (!key.startsWith('pkg_') && !OS_VERSION.test(value))
      report(`${key} is "${value}", but should be X.Y-BUILD`);
  }
}

export function checkConf(subject: Subject): void {
  checkPrivilege(subject);
  checkResource(subject);
  for (const member of ['conf/PKG_DEPS', 'conf/PKG_CONX']) checkRelations(subject, member);
  const names = portFileNames(subject.file);
  for (const { path, content } of subject.payload.values()) {
    if (content && names.includes(posix.basename(path))) checkPortFile(subject, inPayload(path), content);
  }
  for (const { path, content } of subject.file.members.values()) {
    if (content && path.endsWith('.sc')) checkPortFile(subject, path, content);
  }
}
