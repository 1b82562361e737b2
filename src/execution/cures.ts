import { findLibrary, knownLibraries } from '../catalog/libraries';
import { fileFinder, type FileKind } from '../environment/libraries/debian-index';
import type { DeployContext } from '../environment/part';
import { tailOf } from '../system/files';
import { packageOfCommand, toolCure } from './common-commands';

/** Something that a failed step did not find. A `name` is a library's, as some build system spells it. */
export interface Lack {
  kind: FileKind | 'name';
  name: string;
}

const MAX_CURES = 3;
/** More packages than this have a file of that name, so it is likely the project's own. */
const MAX_OWNERS = 3;
const LINES_BEFORE_ERROR = 40;
const LINES_OF_PROBE = 1;

const SIGNS: [Lack['kind'], RegExp][] = [
  ['header', /fatal error: ([\w+./-]+): No such file or directory\n(?!.*# *include *")/g],
  ['name', /fatal error: ([\w+./-]+): No such file or directory/g],
  ['archive', /cannot find -l([\w+.-]+)/g],
  [
    'module',
    /(?:No package '|Package '?|Dependency "|Dependency lookup for )([\w+.-]+)(?:' found|'?,? (?:was not found|required by|not found)|" not found)/g,
  ],
  ['module', /The system library `([\w+.-]+)` required by crate/g],
  ['archive', /ERROR: C\S* (?:shared or static|static|shared) library '([\w+.-]+)' not found/g],
  ['header', /ERROR: C\S* header '([\w+./-]+)' not found/g],
  ['command', /ERROR: Program '([\w+.-]+)[ ']|^CMake Error.*\n +(?:Could not find )?([\w+-]+) (?:was )?not found/gm],
  ['name', /Could NOT find (\w+)|provided by "([\w-]+)"/g],
  [
    'command',
    /(?:^|: )([\w+.-]+): (?:command )?not found$|^g?make(?:\[\d+\])?: ([\w+.-]+): (?:No such file|Command not found)|env: '?([\w+.-]+)'?: No such file/gm,
  ],
];

/** A configure script words its own error, so the names in that count, or else the last check that failed. */
function lacksOfConfigure(output: string): Lack[] {
  const lines = output.split('\n');
  const at = lines.findLastIndex((line) => /^configure\S*: error: /.test(line));
  if (at < 0) return [];
  // Some explain themselves before the error's own line.
  const before = lines.slice(Math.max(0, at - LINES_BEFORE_ERROR), at);
  const preamble = before.slice(before.findLastIndex((line) => line.startsWith('checking ')) + 1).join(' ');
  const words = [
    ...(lines
      .slice(at, at + 4)
      .join(' ')
      .match(/[\w+/-]+(\.h)?/g) ?? []),
    ...(preamble.match(/[\w+/-]+\.h\b/g) ?? []),
  ];
  const named = words.map((name): Lack => ({ kind: 'name', name })).filter(knownCure);
  if (named.length > 0) return named;
  const checks = before.toReversed();
  const failed = checks.slice(0, (checks.findIndex((line) => !line.endsWith('... no')) + 1 || Infinity) - 1);
  return failed
    .flatMap((line): Lack[] => {
      const [, header, archive] = /^checking for (?:([\w+./-]+\.h)|.* in -l([\w+.-]+))\.\.\. no/.exec(line) ?? [];
      return header ? [{ kind: 'header', name: header }] : archive ? [{ kind: 'archive', name: archive }] : [];
    })
    .slice(0, 1);
}

/** CMake and Meson also report each optional thing that they lack. Only the last before an error can be its cause. */
function fromDecisiveProbe(output: string): string {
  const lines = output.split('\n');
  const at = lines.findIndex((line) => /^CMake Error|^\S*meson\.build:\d+:\d+: ERROR: /.test(line));
  return lines.slice(Math.max(0, at - (lines[at]?.startsWith('CMake') ? LINES_OF_PROBE : 0))).join('\n');
}

export function lacksIn(whole: string): Lack[] {
  const output = fromDecisiveProbe(whole);
  const found = SIGNS.flatMap(([kind, sign]) =>
    [...output.matchAll(sign)].map((match): Lack => ({ kind, name: match.slice(1).find(Boolean) ?? '' })),
  );
  return [...found, ...lacksOfConfigure(output)];
}

interface Cure {
  setting: 'libraries' | 'tools';
  name: string;
}

export function knownCure({ kind, name }: Lack): Cure | undefined {
  const hasHeader = (header: string): boolean => header === name || (header.endsWith('/') && name.startsWith(header));
  const isScript = kind === 'command' && name.endsWith('-config');
  const tool = kind === 'command' && !isScript && packageOfCommand(name);
  if (kind === 'command' && !isScript) return tool ? { setting: 'tools', name: tool } : undefined;
  const library =
    knownLibraries().find(({ headers, archives }) =>
      kind === 'archive' ? archives.includes(name) : headers.some(hasHeader),
    ) ??
    (kind === 'archive' || kind === 'header'
      ? undefined
      : findLibrary(name.replace(/(?<=ncursesw?)\d-config$|-config$/, '')));
  return library && { setting: 'libraries', name: library.name };
}

async function indexedCure({ kind, name }: Lack, context: DeployContext): Promise<Cure | undefined> {
  if (kind === 'name')
    return /^[\w+-]+$/.test(name)
      ? indexedCure({ kind: 'archive', name: name.toLowerCase().replace(/^lib/, '') }, context)
      : undefined;
  const find = await fileFinder(context);
  const exact = find(kind, name);
  const owners = exact.length === 0 && kind === 'header' ? find(kind, name, true) : exact;
  const [owner] = owners.toSorted((a, b) => a.length - b.length);
  if (!owner || owners.length > MAX_OWNERS || /^lib(c6|gcc|stdc\+\+)|^linux-/.test(owner)) return undefined;
  if (kind === 'command' && !owner.endsWith('-dev')) return { setting: 'tools', name: owner };
  return owner.endsWith('-dev') ? { setting: 'libraries', name: findLibrary(owner)?.name ?? owner } : undefined;
}

/** What it means when the linker complains of one of Debian's archives. */
export function archiveTrouble(output: string): string | undefined {
  const [, name, complaint = ''] =
    /\/(?:synobuild\/libraries|usr)\/lib\/(?:\.\.\/lib\/)?(lib[\w+.-]+\.a)\([^)]*\): (.*\n.*)/.exec(output) ?? [];
  const cure = 'add its source as a project, and list that under [BuildDependent].';
  if (/making a shared object|recompile with -fPIC/.test(complaint))
    return `Debian compiled ${name} for programs, and on this CPU it cannot go into a shared library. Link it into the program, or ${cure}`;
  if (!complaint.includes('undefined reference') || !output.includes(`/synobuild/libraries/lib/${name}(`))
    return undefined;
  return `${name} needs a library that Debian has no static build of, or a newer glibc. To compile it without, ${cure}`;
}

/** The lines to add to synobuild.yaml, for what the log shows to be missing. */
export async function curesFor(log: string, context: DeployContext): Promise<string[]> {
  const output = tailOf(log);
  const cures = new Map<string, string>();
  for (const lack of lacksIn(output).slice(0, 4 * MAX_CURES)) {
    const cure = knownCure(lack) ?? (await indexedCure(lack, context));
    if (!cure || cures.has(cure.name)) continue;
    const what = lack.kind === 'archive' ? `-l${lack.name}` : lack.name;
    const origin = what.toLowerCase() === cure.name ? 'comes from Debian' : `is in ${cure.name}`;
    const ofLibrary = `\`${what}\` ${origin}: add \`libraries: [${cure.name}]\` to synobuild.yaml.`;
    cures.set(cure.name, cure.setting === 'tools' ? toolCure(what, cure.name) : ofLibrary);
  }
  return [archiveTrouble(output) ?? [], ...cures.values()].flat().slice(0, MAX_CURES);
}
