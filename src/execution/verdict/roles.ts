import { posix } from 'node:path';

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
  /** Its failure leaves a working package. */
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
  [/^(pkg_log|let|\(\(|shift|wait|for|case|select|read|unset|unalias)$/, 'idle'],
  [/^(echo|printf|pkg_warn|ERROR|CheckErrorOut)$/, 'speech'],
  [/^(exit|return)$/, 'leave'],
  [/^(\[|\[\[|test|which|type|hash|cmp|diff|pkg-config|pgrep|expr|CheckInList|Is\d\dBit\w+)$/, 'question'],
  [/^(cat|tail|head|less|more|[ef]?grep|tee)$/, 'quotation'],
  [/^(rm|rmdir|unlink)$/, 'cleanup'],
  [/^(chown|chgrp)$|(^|-)s?strip$/, 'cosmetic'],
  [/^(cp|mv|install|InstallFiles|InstallPkgFiles|DoInstall)$/, 'copy'],
  [/^([cC]onfigure|config|cmake|meson)$/, 'configure'],
  [/^g?make$/, 'make'],
  [/(^|[-}])(gcc|g\+\+|cc|c\+\+|cpp|clang|clang\+\+|ld|as|ar|ranlib)(-[\d.]+)?$/, 'tool'],
  [/^(pkg_\w+|pkg_util\.sh|INFO\.sh|ninja|scons|libtool|autoreconf|autoconf|automake|go|cargo|rustc|javac)$/, 'tool'],
  [/^ctest$/, 'test'],
];

const LAUNCHERS = /^(env|time|nice|nohup|sudo|exec|command|builtin|ccache|timeout|sh|bash|TimeCost|eval)$/;
const OUR_LAUNCHERS = /^(\/opt\/synobuild\/cross\/(run|native)|\$\{?SYNOBUILD_(RUN|NATIVE)\}?)$/;
const TOOL_VARIABLES: Record<string, string> = {
  CC: 'cc',
  CXX: 'c++',
  LD: 'ld',
  AR: 'ar',
  STRIP: 'strip',
  MAKE: 'make',
};
const MAKE_OPTIONS_WITH_VALUE = ['-C', '-f', '--file', '--directory', '-I', '-o', '-W'];

export interface Invocation {
  program: string;
  args: string[];
  role: Role;
}

function onlyCleans(args: readonly string[]): boolean {
  const goals = args.filter(
    (arg, index) => !/^[-$\d]|=/.test(arg) && !MAKE_OPTIONS_WITH_VALUE.includes(args[index - 1] ?? ''),
  );
  return goals.length > 0 && goals.every((goal) => /clean|^mrproper$|^uninstall$/.test(goal));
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
    const next = rest.findIndex((word, index) => index > 0 && !/^-|^\w+=|^\d+[smh]?$/.test(word));
    if (next < 0 || rest.slice(1, next).includes('-c') || /\s/.test(rest[next] ?? '')) break;
    rest = rest.slice(next);
  }
  const [first = '', ...args] = rest;
  const variable = /^\$\{?([A-Z]+)(32|64)?\b/.exec(first)?.[1];
  const program = TOOL_VARIABLES[variable ?? ''] ?? posix.basename(first);
  if (emulated) return { program, args, role: 'test' };
  const role = ROLES.find(([pattern]) => pattern.test(program))?.[1] ?? 'other';
  return { program, args, role: role === 'make' && onlyCleans(args) ? 'cleanup' : role };
}

/** Before `&&`, these are still meant to work. Anything else there is taken for a condition. */
export function isAction({ program, role }: Invocation): boolean {
  if (role === 'other') return /^(cd|pushd|tar|unzip|wget|curl|patch|mkdir|ln|sed|chmod|rsync)$|\.sh$/.test(program);
  return !['question', 'quotation', 'idle'].includes(role);
}
