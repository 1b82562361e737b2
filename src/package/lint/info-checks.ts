import { isUtf8 } from 'node:buffer';
import { compareVersions } from '../../support/order';
import { wordsOf } from '../arch';
import { claimedMinimum } from '../fit';
import { checkArch } from './arch-checks';
import { INFO_KEYS, OS_VERSION, SERVICES, type InfoKey } from '../model/info-keys';
import { factsOf, LANGUAGES } from '../model/keys';
import { suggesting, type Subject } from './subject';

const VERSION = /^\d+(\.\d+){0,5}(-\d+)?$/;
const MAX_LINES = 2000;

function checkText(subject: Subject): void {
  const [bytes, lines] = [subject.file.read('INFO') ?? Buffer.alloc(0), subject.infoLines.slice(0, MAX_LINES)];
  const whole = { member: 'INFO', line: 1 };
  if (!isUtf8(bytes) || bytes.includes(0)) subject.report('info-syntax', 'This is not UTF-8', whole);
  else if (bytes[0] === 0xef) subject.report('info-syntax', 'This starts with a byte order mark', whole);
  if (bytes.includes('\r')) subject.report('info-syntax', 'This has Windows line ends (CRLF)', whole);
  const seen = new Map<string, string>();
  for (const { line, text, key, value } of lines.filter(({ text }) => !text.startsWith('#'))) {
    const spot = { member: 'INFO', line };
    if (!key || (/^["']/.test(value) && !/["']$/.test(text)))
      subject.report('info-syntax', 'This line is not key="value"', spot);
    else if ((seen.get(key) ?? value) !== value)
      subject.report('info-syntax', `${key} is set twice, to different values`, spot);
    else if (/\$[\w({]|`/.test(value)) subject.report('info-shell', `A shell would expand a part of ${key}`, spot);
    if (key) seen.set(key, value);
  }
}

function checkKey(subject: Subject, name: string, value: string): void {
  const language = /^(?:description|displayname)_(.*)/.exec(name)?.[1];
  const [key, spot] = [factsOf(INFO_KEYS, name), subject.infoSpot(name)];
  if (language !== undefined) {
    if (!LANGUAGES.includes(language))
      subject.report('info-language', `DSM has no language "${language}", and ignores ${name}`, spot);
  } else if (!key) {
    subject.report('info-unknown-key', suggesting(`DSM knows no key ${name}`, name, INFO_KEYS), spot);
  } else if (value !== '') {
    if (key.grammar && !key.grammar.accepts(value))
      subject.report('info-value', `${name} is "${value}", but should be ${key.grammar.expected}`, spot);
    const claimsLater = compareVersions(claimedMinimum(subject.file.info) ?? '0', key.to ?? '0') > 0;
    const successor = key.successor ? `, in favour of ${key.successor}` : '';
    if (!subject.isFor(key.from))
      subject.report('info-key-too-new', `${name} is read only from DSM ${key.from} on`, spot);
    else if (!subject.isFor(undefined, key.to) && claimsLater)
      subject.report('info-key-retired', `${name} is retired after DSM ${key.to}${successor}`, spot);
  }
}

function checkIdentity(subject: Subject): void {
  const { info } = subject.file;
  const missing = (...names: InfoKey[]): string[] => names.filter((name) => !info.get(name));
  for (const name of missing('package', 'version'))
    subject.report('info-required', `INFO does not set ${name}`, 'INFO');
  for (const name of missing('os_min_ver', 'description', 'arch', 'maintainer')) {
    subject.report('info-required-7', `INFO does not set ${name}, which DSM 7 requires`, 'INFO');
    if (name !== 'os_min_ver') subject.report('info-advised', `INFO does not set ${name}`, 'INFO');
  }
  const [name = '', version = ''] = [info.get('package'), info.get('version')];
  const forbidden = /[:/><|=]/.exec(name)?.[0];
  if (forbidden) subject.report('info-package', `The package's name holds "${forbidden}"`, subject.infoSpot('package'));
  if (version && (!VERSION.test(version) || version.split(/\D/).some((number) => Number(number) >= 2 ** 31))) {
    // The guide allows "_" too, which a log of DSM 7.0 does not.
    const unsure = /^\d+([._-]\d+)*$/.test(version) && version.includes('_');
    subject.report('info-version', `DSM 7 refuses the version "${version}"`, subject.infoSpot('version'), unsure);
  }
}

function checkSystem(subject: Subject): void {
  const { info } = subject.file;
  const [minimum = '', maximum = ''] = [info.get('os_min_ver'), info.get('os_max_ver')];
  const ordinal = (version: string): string => version.replace(/^(\d+\.\d+)[.\d]*-(\d+).*/, '$1.$2');
  if (minimum && (!OS_VERSION.test(minimum) || compareVersions(ordinal(minimum), '7.0.40000') < 0)) {
    subject.report('info-os-version', `DSM 7 refuses an os_min_ver of "${minimum}"`, subject.infoSpot('os_min_ver'));
  }
  const claimed = claimedMinimum(info);
  if (OS_VERSION.test(minimum) && OS_VERSION.test(maximum) && compareVersions(ordinal(minimum), ordinal(maximum)) > 0) {
    subject.report('info-os-range', `os_max_ver, ${maximum}, is below os_min_ver`, subject.infoSpot('os_max_ver'));
  } else if (claimed && !subject.isFor(claimed) && subject.catalog.versions.includes(claimed)) {
    const message = `The package asks for DSM ${claimed}, so ${subject.versions.join(', ')} refuses it`;
    subject.report('info-os-range', message, subject.infoSpot(minimum ? 'os_min_ver' : 'firmware'));
  }
  for (const key of ['install_dep_services', 'start_dep_services'] as const) {
    for (const word of wordsOf(info.get(key))) {
      const service = factsOf(SERVICES, word);
      if (!service || !subject.isFor(service.from, service.to))
        subject.report('info-value', `This DSM is not known to have the service ${word}`, subject.infoSpot(key));
    }
  }
}

export function checkInfo(subject: Subject): void {
  checkText(subject);
  checkIdentity(subject);
  for (const [name, value] of [...subject.file.info].slice(0, MAX_LINES)) checkKey(subject, name, value);
  checkSystem(subject);
  checkArch(subject);
}
