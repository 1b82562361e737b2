import type { DeployContext } from '../../toolchains/part';
import type { Missing, StepFailure } from '../provider';
import { ownerOf } from './debian-index';
import { findLibrary, knownLibraries } from './known';

function knownOwner({ kind, name }: Missing): string | undefined {
  const hasHeader = (header: string): boolean => header === name || (header.endsWith('/') && name.startsWith(header));
  const byFile = knownLibraries().find(({ headers, archives }) =>
    kind === 'archive' ? archives.includes(name) : headers.some(hasHeader),
  );
  if (byFile || kind === 'archive' || kind === 'header') return byFile?.name;
  return findLibrary(name.replace(/(?<=ncursesw?)\d-config$|-config$/, ''))?.name;
}

async function indexedOwner({ kind, name }: Missing, deploying: DeployContext): Promise<string | undefined> {
  if (kind === 'name' && !/^[\w+-]+$/.test(name)) return undefined;
  const owner = await (kind === 'name'
    ? ownerOf('archive', name.toLowerCase().replace(/^lib/, ''), deploying)
    : ownerOf(kind, name, deploying));
  return owner?.endsWith('-dev') ? (findLibrary(owner)?.name ?? owner) : undefined;
}

/** A configure script words its own error, so the names in that count, or else the last check that failed. */
function missingInConfigure(output: string): Missing[] {
  const lines = output.split('\n');
  const at = lines.findLastIndex((line) => /^configure\S*: error: /.test(line));
  if (at < 0) return [];
  // Some explain themselves before the error's own line.
  const before = lines.slice(Math.max(0, at - 40), at);
  const preamble = before.slice(before.findLastIndex((line) => line.startsWith('checking ')) + 1).join(' ');
  const error = lines.slice(at, at + 4).join(' ');
  const words = [...(error.match(/[\w+/-]+(\.h)?/g) ?? []), ...(preamble.match(/[\w+/-]+\.h\b/g) ?? [])];
  const named = words.map((name): Missing => ({ kind: 'name', name })).filter(knownOwner);
  if (named.length > 0) return named;
  const checks = before.toReversed();
  const failed = checks.slice(0, (checks.findIndex((line) => !line.endsWith('... no')) + 1 || Infinity) - 1);
  return failed
    .flatMap((line): Missing[] => {
      const [, header, archive] = /^checking for (?:([\w+./-]+\.h)|.* in -l([\w+.-]+))\.\.\. no/.exec(line) ?? [];
      return header ? [{ kind: 'header', name: header }] : archive ? [{ kind: 'archive', name: archive }] : [];
    })
    .slice(0, 1);
}

/** What it means when the linker complains of one of Debian's archives. */
function archiveTrouble(output: string): string[] {
  const [, name, complaint = ''] =
    /\/(?:synobuild\/libraries|usr)\/lib\/(?:\.\.\/lib\/)?(lib[\w+.-]+\.a)\([^)]*\): (.*\n.*)/.exec(output) ?? [];
  const hint = 'add its source as a project, and list that under [BuildDependent].';
  if (/making a shared object|recompile with -fPIC/.test(complaint))
    return [
      `Debian compiled ${name} for programs, and on this CPU it cannot go into a shared library. Link it into the program, or ${hint}`,
    ];
  if (!complaint.includes('undefined reference') || !output.includes(`/synobuild/libraries/lib/${name}(`)) return [];
  return [
    `${name} needs a library that Debian has no static build of, or a newer glibc. To compile it without, ${hint}`,
  ];
}

export async function explain(
  { output, missing, toolchain }: StepFailure,
  deploying: DeployContext,
): Promise<string[]> {
  if (toolchain !== 'open') return [];
  const hints = new Map<string, string>();
  for (const { kind, name } of [...missing, ...missingInConfigure(output)]) {
    if (kind === 'command' && !name.endsWith('-config')) continue;
    const owner = knownOwner({ kind, name }) ?? (await indexedOwner({ kind, name }, deploying));
    if (!owner || hints.has(owner)) continue;
    const what = kind === 'archive' ? `-l${name}` : name;
    const origin = what.toLowerCase() === owner ? 'comes from Debian' : `is in ${owner}`;
    hints.set(owner, `\`${what}\` ${origin}: add \`libraries: [${owner}]\` to synobuild.yaml.`);
  }
  return [...archiveTrouble(output), ...hints.values()];
}
