import { spawnSync } from 'node:child_process';
import { parse } from 'unbash';
import type { Subject } from './subject';

const UPGRADE_SCRIPTS = ['preupgrade', 'postupgrade'];
const SEVEN = ['preinst', 'postinst', 'preuninst', 'postuninst', ...UPGRADE_SCRIPTS, 'start-stop-status'];
const MAX_PARSED = 1 << 20;

function looksFaulty(text: string): boolean {
  try {
    return (parse(text).errors?.length ?? 0) > 0;
  } catch {
    return true;
  }
}

function checkSyntax(subject: Subject, member: string, content: Buffer): void {
  if (content.length > MAX_PARSED || !looksFaulty(content.toString())) return;
  // Bash has the last word, as our parser is stricter in places. -n only reads.
  const { status, stderr, error } = spawnSync('bash', ['-O', 'extglob', '-n'], {
    input: content,
    encoding: 'utf8',
    timeout: 5000,
    env: { PATH: process.env.PATH, LC_ALL: 'C' },
  });
  if (status === 0) return;
  const [, line = '1', what = 'it does not parse'] = /line (\d+): (?!warning)(.*)/.exec(stderr ?? '') ?? [];
  // A shell never reads what follows an exit, such as an embedded archive.
  const before = content.toString().split('\n', Number(line) - 1);
  const unsure = error !== undefined || /^exit\b/m.test(before.join('\n'));
  subject.report('script-syntax', `This has a fault: ${what}`, { member, line: Number(line) }, unsure);
}

function checkScript(subject: Subject, member: string, content: Buffer): void {
  const [first = ''] = content.toString('latin1', 0, 256).split('\n');
  const isRun =
    [...SEVEN, 'prereplace', 'postreplace'].includes(member.slice('scripts/'.length)) || member.startsWith('WIZARD');
  const spot = { member, line: 1 };
  if (first.startsWith('\x7fELF') || (!isRun && !first.includes('#!'))) return;
  if (first.endsWith('\r'))
    return subject.report('script-line-ends', 'This has Windows line ends (CRLF)', spot, !isRun);
  if (first.startsWith('\xEF\xBB\xBF')) subject.report('script-start', 'This starts with a byte order mark', spot);
  if (!first.startsWith('#!') || /\b(ba|a|da)?sh\b/.test(first)) checkSyntax(subject, member, content);
}

export function checkScripts(subject: Subject): void {
  const { file } = subject;
  const missing = SEVEN.filter((name) => !file.read(`scripts/${name}`));
  const blocking = subject.isFor('7.0') ? missing.filter((name) => UPGRADE_SCRIPTS.includes(name)) : [];
  const others = missing.filter((name) => !blocking.includes(name));
  if (blocking.length > 0)
    subject.report('script-missing-upgrade', `DSM 7 refuses an upgrade without ${blocking.join(' and ')}`, 'scripts');
  if (others.length > 0) subject.report('script-missing', `The package lacks ${others.join(', ')}`, 'scripts');
  for (const [member, { content }] of file.members) {
    if (content && /^scripts\/[^/.][^/]*$|^WIZARD_UIFILES\/\w+_uifile\w*\.sh$/.test(member))
      checkScript(subject, member, content);
  }
}
