import { statSync } from 'node:fs';
import { readPart } from '../archive/compression';
import { PROVIDERS } from '../providers';
import { BrokenPackage } from './archive';
import { firstFew } from './first-few';

const SAMPLE = 1 << 16;
const UNPACK = 'Unpack it, and use the .spk that is inside.';
const AGAIN = 'Download it again.';
const NAME_ONE = 'Name the .spk in its place.';

/** By how the file starts, as Latin-1. */
const KINDS: [start: RegExp, what: string, hint: string][] = [
  [/^$/, 'empty', AGAIN],
  [/^\0+$/, 'nothing but zeros, as a download that did not finish is', AGAIN],
  [/^version https:\/\/git-lfs/, 'a Git LFS pointer', 'In its repository, run: git lfs pull'],
  [/^\/annex\/objects\//, 'a git-annex pointer', 'In its repository, run: git annex get'],
  [
    /^[^]\xad\xbe\xef|^[^]\xbf\xba\xad/,
    "in the closed format of Synology's own packages and updates",
    'Only DSM can open it.',
  ],
  [/^7z\xbc\xaf/, 'a 7-Zip archive', UNPACK],
  [/^Rar!/, 'a RAR archive', UNPACK],
  [/^BZh/, 'compressed with bzip2', 'Unpack it with bunzip2.'],
  [/^\x28\xb5\x2f\xfd/, 'compressed with Zstandard', 'Unpack it with unzstd.'],
  [/^!<arch>\ndebian/, 'a Debian package', 'DSM installs only .spk files.'],
  [/^\xed\xab\xee\xdb/, 'an RPM package', 'DSM installs only .spk files.'],
  [/^#!\/bin\/sh[^]*QNAP/, 'a package for a QNAP NAS', 'Get the one for Synology.'],
  [/^.ELF/, 'a Linux program', '"synobuild init" writes a project that packs a program.'],
  [/^MZ/, 'a Windows program', 'Get the download for Synology.'],
  [/^%PDF|^\x89PNG|^\xff\xd8\xff|^GIF8/, 'a document or a picture', NAME_ONE],
  [/^\0.\x16.\0.\0\0/, "macOS's notes about another file", 'Name the one without "._" before it.'],
  [/^book\0\0\0\0mark|^L\0\0\0.\x14|^\[InternetShortcut\]/, 'a shortcut', 'Name the file that it leads to.'],
  [/^d8:announce|^d\d+:[^]*6:pieces/, 'a torrent', 'Download what it describes.'],
  [/^\W*<\?xml[^]*<Error>/, "a server's error message", `The link may have expired. ${AGAIN}`],
  [/^\W*</, 'an HTML page', 'The link led to a page, such as a login or a preview. Download the file itself.'],
  [/^\s*[{[]\s*["{]/, "JSON, such as a server's answer or a package source's list", 'Download the file itself.'],
  [/^-----BEGIN PGP/, 'a signature or a key', NAME_ONE],
  [/^[\da-f]{32,128}(\s|$)/, 'a checksum', NAME_ONE],
  [/^(.*\n){0,20}package=/, "a package's INFO alone", NAME_ONE],
  [/^#!/, 'a script', NAME_ONE],
  [/^[\w ./+-]+\.spk$/, 'a symbolic link that git checked out as text', 'Name the file whose path it holds.'],
];

/** For an archive that is no package, by the paths in it. */
export function mistakenArchive(kind: string, paths: readonly string[]): BrokenPackage | undefined {
  const matching = (pattern: RegExp): string[] =>
    paths.filter((path) => pattern.test(path) && !path.includes('__MACOSX'));
  const as = (what: string, hint: string): BrokenPackage => new BrokenPackage(`is ${kind} ${what}`, hint);
  const [packages, [info]] = [matching(/\.spk$/i), matching(/(^|\/)INFO$/)];
  if (matching(/(^|\/)SynoBuildConf(\/|$)/).length > 0)
    return as("of a project's sources", 'Unpack it, and run synobuild in that folder.');
  if (packages.length > 0 && !paths.includes('INFO'))
    return as(`that holds ${firstFew(packages, 3, 300)}: unpack it`, UNPACK);
  if (matching(/^hda1\.tgz$|^rd\.gz$/).length > 0) return as('of DSM itself, a .pat', 'Install it from Control Panel.');
  if (matching(/^(oci-layout|repositories)$/).length > 0)
    return as('of a container image', 'Load it in Container Manager.');
  if (matching(/^(PkgVersion|env\.mak\.template)$/).length > 0)
    return as("of Synology's toolkit", 'To use it, pass its folder to: synobuild env deploy -t');
  if (info && kind === 'a zip') return as("of a package's files", 'Unpack it, and pack those with: tar -cf NAME.spk *');
  const manifests = ['Makefile', 'configure', ...PROVIDERS.flatMap(({ starter }) => starter?.manifest ?? [])];
  if (!info && matching(new RegExp(`(^|/)(${manifests.join('|').replaceAll('.', '\\.')})$`)).length > 0)
    return as('of source code', 'Get the .spk of that release, or unpack it and run: synobuild init');
  return undefined;
}

/** From the directory at its end, or else from the first member's own header. */
function namesInZip(start: Buffer, end: Buffer): string[] {
  const names: string[] = [];
  for (let at = end.indexOf('PK\x01\x02'); at >= 0 && at + 46 <= end.length; at = end.indexOf('PK\x01\x02', at + 46))
    names.push(end.toString('utf8', at + 46, at + 46 + end.readUInt16LE(at + 28)));
  return names.length > 0 || start.length < 30 ? names : [start.toString('utf8', 30, 30 + start.readUInt16LE(26))];
}

/** Says what a file is that is no tar. */
export function mistakenFile(file: string): BrokenPackage {
  const { size } = statSync(file);
  const start = readPart(file, 0, Math.min(size, SAMPLE));
  const end = readPart(file, Math.max(size - 16 * SAMPLE, 0), Math.min(size, 16 * SAMPLE));
  const text = start.toString('latin1', 0, 4096);
  if (text.startsWith('PK'))
    return (
      mistakenArchive('a zip', namesInZip(start, end)) ?? new BrokenPackage('is a zip with no .spk in it', NAME_ONE)
    );
  const [, what, hint] = KINDS.find(([pattern]) => pattern.test(text)) ?? [];
  if (what) return new BrokenPackage(`is ${what}`, hint);
  if (text.includes('\0') || /[\x80-\xff]{8}/.test(text))
    return new BrokenPackage('is not a tar archive, nor any other kind that is known');
  return new BrokenPackage(`is text that starts with ${JSON.stringify(text.slice(0, 60).split('\n')[0])}`, AGAIN);
}
