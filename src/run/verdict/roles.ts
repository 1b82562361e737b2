import { posix } from 'node:path';
import { isKnownProgram, providedRole } from './commands';

/** What a command is, as far as the verdict cares. */
export type Role =
  /** make, with something to build. */
  | 'make'
  /** Prints errors of its probes and still succeeds. */
  | 'configure'
  /** A compiler, a linker, another build tool or a pkg_* helper. */
  | 'tool'
  /** Runs what was built. */
  | 'test'
  /** Fails on a fresh tree. */
  | 'cleanup'
  /** Its failure leaves a working package, or else a later command fails too. */
  | 'cosmetic'
  | 'copy'
  /** Prints the script's own words. */
  | 'speech'
  /** Shows or searches other text, which may hold anything. */
  | 'quotation'
  /** Its status is an answer. */
  | 'question'
  | 'leave'
  /** Its status means nothing. */
  | 'idle'
  | 'other';

const ROLES: [RegExp, Role][] = [
  [/^(pkg_log|let|\(\(|shift|for|case|select|read|unset|unalias|eval)$/, 'idle'],
  [/^(echo|printf|pkg_warn|ERROR|CheckErrorOut)$/, 'speech'],
  [/^(exit|return)$/, 'leave'],
  [
    /^(\[|\[\[|test|false|which|type|hash|pkg-config|pgrep|expr|id|getent|ls|readlink|lsb_release|CheckInList|Is\d\dBit\w+)$/,
    'question',
  ],
  [/^(cat|tail|head|less|more|z?[ef]?grep|tee|cmp|diff|find|tree|file|stat|du|df|ldd|(.*-)?readelf)$/, 'quotation'],
  [/^(rm|rmdir|unlink|p?kill|killall|umount)$/, 'cleanup'],
  [
    /^(chown|chgrp|chmod|(user|group)add|popd|mkdir|ldconfig|clear|tput|ulimit|shopt|export|local|declare)$|(^|-)s?strip$/,
    'cosmetic',
  ],
  [/^(cp|mv|install|InstallFiles|InstallPkgFiles|DoInstall)$/, 'copy'],
  [/^([cC]onfigure|config)$/, 'configure'],
  [/^g?make$/, 'make'],
  [/(^|[-}])(gcc|g\+\+|cc|c\+\+|cpp|clang|clang\+\+|ld|as|ar|ranlib)(-[\d.]+)?$/, 'tool'],
  [/^(pkg_\w+|pkg_util\.sh|INFO\.sh|scons|libtool|autoreconf|autoconf|automake|javac)$/, 'tool'],
];

const LAUNCHERS = /^(env|time|nice|nohup|sudo|exec|command|builtin|ccache|timeout|sh|bash|TimeCost|xargs)$/;
const OUR_LAUNCHERS = /^(\/opt\/synobuild\/cross\/(run|native)|\$\{?SYNOBUILD_(RUN|NATIVE)\}?)$/;
const TOOL_VARIABLES: Record<string, string> = {
  CC: 'cc',
  CXX: 'c++',
  LD: 'ld',
  READELF: 'readelf',
  AR: 'ar',
  STRIP: 'strip',
  MAKE: 'make',
};
const MAKE_OPTIONS_WITH_VALUE = ['-C', '-f', '--file', '--directory', '-I', '-o', '-W'];
const PROSE = /^(the|an|this|that|is|are|we|it|of|to|for|and|with|now|first|next)$/;
const OPERAND = /^--?\w|[$/=]|\w\.\w|^(install|build|run|ci|gen|generate|compile|package|publish|test|check)$/;

export interface Invocation {
  program: string;
  args: string[];
  role: Role;
}

/** Those that are not in a variable. */
export function goalsIn(args: readonly string[]): string[] {
  return args.filter(
    (arg, index) =>
      !/^[-$\d]|=|^(run|setup\.py)$/.test(arg) && !MAKE_OPTIONS_WITH_VALUE.includes(args[index - 1] ?? ''),
  );
}

function onlyCleans(args: readonly string[], goal: RegExp): boolean {
  const goals = goalsIn(args);
  return goals.length > 0 && goals.every((one) => goal.test(one));
}

function roleOf(program: string, args: readonly string[]): Role {
  const role = ROLES.find(([pattern]) => pattern.test(program))?.[1] ?? providedRole(program) ?? 'other';
  if (role === 'make') return onlyCleans(args, /clean|^mrproper$|^uninstall$/) ? 'cleanup' : role;
  if (program === 'find' && args.includes('-delete')) return 'cleanup';
  if (program === 'find' && args.includes('-exec')) return identify(args.slice(args.indexOf('-exec') + 1), '').role;
  if (role === 'other' && /^--(version|help)$|^diff .*--quiet|^config .*--get/.test(args.join(' '))) return 'question';
  return ['other', 'tool'].includes(role) && program !== 'cd' && onlyCleans(args, /^(dist)?clean$/) ? 'cleanup' : role;
}

/** Looks through `env A=b`, `sh` and their like, and through a leading variable whose value is given. */
export function identify(words: readonly string[], leadingValue: string): Invocation {
  let rest = [...words];
  const leading = /^\$\{?\w+(?::?-[^}]*)?\}?/;
  if (leadingValue.trim() !== '' && rest[0]) {
    rest.splice(0, 1, ...rest[0].replace(leading, () => leadingValue.trim()).split(/\s+/));
  }
  if (rest[0] === 'command' && /^-[vV]$/.test(rest[1] ?? '')) return { program: 'command', args: [], role: 'question' };
  let emulated = false;
  while (LAUNCHERS.test(posix.basename(rest[0] ?? '')) || OUR_LAUNCHERS.test(rest[0] ?? '')) {
    emulated ||= /run\b/i.test(rest[0] ?? '');
    const next = rest.findIndex((word, index) => index > 0 && !/^-|^\w+=|^\d+[smh]?$|^\{\}$/.test(word));
    if (next < 0 || rest.slice(1, next).includes('-c') || /\s/.test(rest[next] ?? '')) break;
    rest = rest.slice(next);
  }
  const [first = '', ...args] = rest;
  const variable = /^\$\{?([A-Z]+)(32|64)?\b/.exec(first)?.[1];
  const program = TOOL_VARIABLES[variable ?? ''] ?? posix.basename(first);
  return { program, args, role: emulated ? 'test' : roleOf(program, args) };
}

/** Whether words that name no command are prose or make's syntax, rather than the call of a program that is missing. */
export function isStray([first = '', ...args]: readonly string[]): boolean {
  const name = first.trim();
  if (isKnownProgram(name) || LAUNCHERS.test(name)) return false;
  if (!/^(?!-)[\w./~${}@+-]*[\w}@]$/.test(name) || /^[:+?]?=/.test(args[0] ?? '')) return true;
  if (/^[$./]/.test(name)) return false;
  if (/^(include|ifn?def|endif|[A-Z_]+)$/.test(name) || [name, ...args].some((word) => PROSE.test(word))) return true;
  return !/[\d_./-]/.test(name) && !args.some((arg) => OPERAND.test(arg));
}
