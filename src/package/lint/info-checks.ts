import { isUtf8 } from 'node:buffer';
import { compareVersions } from '../../support/order';
import { didYouMean } from '../../diagnostics/suggest';
import { infoLines, type InfoLine } from '../model/info';
import { wordsOf } from '../arch';
import { claimedMinimum } from '../fit';
import { checkArch } from './arch-checks';
import { INFO_KEYS, OS_VERSION, SERVICES, type InfoKey } from '../model/info-keys';
import { factsOf, LANGUAGES } from '../model/keys';
import type { Spot, Subject } from './subject';

type SpotOf = (key: string) => Spot;

const VERSION = /^\d+(\.\d+){0,5}(-\d+)?$/;
const MAX_LINES = 2000;

function checkText(subject: Subject, bytes: Buffer, lines: readonly InfoLine[]): void {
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

function checkKey(subject: Subject, name: string, value: string, spot: Spot): void {
  const language = /^(?:description|displayname)_(.*)/.exec(name)?.[1];
  const key = factsOf(INFO_KEYS, name);
  if (language !== undefined) {
    if (!LANGUAGES.includes(language))
      subject.report('info-language', `DSM has no language "${language}", and ignores ${name}`, spot);
  } else if (!key) {
    subject.report(
      'info-unknown-key',
      `DSM knows no key ${name}. ${didYouMean(name.slice(0, 80), Object.keys(INFO_KEYS))}`.trim(),
      spot,
    );
  } else if (value !== '') {
    if (key.grammar && !key.grammar.accepts(value))
      subject.report('info-value', `${name} is "${value}", but should be ${key.grammar.expected}`, spot);
    if (!subject.isFor(key.from))
      subject.report('info-key-too-new', `${name} is read only from DSM ${key.from} on`, spot);
    else if (
      !subject.isFor(undefined, key.to) &&
      compareVersions(claimedMinimum(subject.file.info) ?? '0', key.to ?? '0') > 0
    ) {
      subject.report(
        'info-key-retired',
        `${name} is retired after DSM ${key.to}${key.successor ? `, in favour of ${key.successor}` : ''}`,
        spot,
      );
    }
  }
}

function checkIdentity(subject: Subject, spotOf: SpotOf): void {
  const { info } = subject.file;
  const missing = (...names: InfoKey[]): string[] => names.filter((name) => !info.get(name));
  for (const name of missing('package', 'version'))
    subject.report('info-required', `INFO does not set ${name}`, { member: 'INFO' });
  for (const name of missing('os_min_ver', 'description', 'arch', 'maintainer')) {
    subject.report('info-required-7', `INFO does not set ${name}, which DSM 7 requires`, { member: 'INFO' });
    if (name !== 'os_min_ver') subject.report('info-advised', `INFO does not set ${name}`, { member: 'INFO' });
  }
  const [name = '', version = ''] = [info.get('package'), info.get('version')];
  const forbidden = /[:/><|=]/.exec(name)?.[0];
  if (forbidden) subject.report('info-package', `The package's name holds "${forbidden}"`, spotOf('package'));
  if (version && (!VERSION.test(version) || version.split(/\D/).some((number) => Number(number) >= 2 ** 31))) {
    // The guide allows "_" too, which a log of DSM 7.0 does not.
    subject.report(
      'info-version',
      `DSM 7 refuses the version "${version}"`,
      spotOf('version'),
      /^\d+([._-]\d+)*$/.test(version) && version.includes('_'),
    );
  }
}

function checkSystem(subject: Subject, spotOf: SpotOf): void {
  const { info } = subject.file;
  const [minimum, maximum] = [info.get('os_min_ver'), info.get('os_max_ver')];
  const ordinal = (version: string): string => version.replace(/^(\d+\.\d+)[.\d]*-(\d+).*/, '$1.$2');
  if (minimum && (!OS_VERSION.test(minimum) || compareVersions(ordinal(minimum), '7.0.40000') < 0)) {
    subject.report('info-os-version', `DSM 7 refuses an os_min_ver of "${minimum}"`, spotOf('os_min_ver'));
  }
  const claimed = claimedMinimum(info);
  if (
    minimum &&
    maximum &&
    OS_VERSION.test(minimum) &&
    OS_VERSION.test(maximum) &&
    compareVersions(ordinal(minimum), ordinal(maximum)) > 0
  ) {
    subject.report('info-os-range', `os_max_ver, ${maximum}, is below os_min_ver`, spotOf('os_max_ver'));
  } else if (claimed && !subject.isFor(claimed) && subject.catalog.versions.includes(claimed)) {
    subject.report(
      'info-os-range',
      `The package asks for DSM ${claimed}, so ${subject.versions.join(', ')} refuses it`,
      spotOf(minimum ? 'os_min_ver' : 'firmware'),
    );
  }
  for (const key of ['install_dep_services', 'start_dep_services'] as const) {
    for (const word of wordsOf(info.get(key))) {
      const service = factsOf(SERVICES, word);
      if (!service || !subject.isFor(service.from, service.to))
        subject.report('info-value', `This DSM is not known to have the service ${word}`, spotOf(key));
    }
  }
}

export function checkInfo(subject: Subject): void {
  const bytes = subject.file.read('INFO') ?? Buffer.alloc(0);
  const lines = infoLines(bytes).slice(0, MAX_LINES);
  const spotOf: SpotOf = (name) => subject.infoSpot(name);
  checkText(subject, bytes, lines);
  checkIdentity(subject, spotOf);
  for (const [name, value] of [...subject.file.info].slice(0, MAX_LINES)) checkKey(subject, name, value, spotOf(name));
  checkSystem(subject, spotOf);
  checkArch(subject);
}
