// Writes a first spk.yaml: for the project in a folder, or for a tarball.
import { spawnSync } from 'node:child_process';
import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import { basename, join, posix } from 'node:path';
import { stringify } from 'yaml';
import { usageFault } from '../diagnostics/diagnostic';
import { CONF, findWorkspace, SPK_FILE, startFolder } from '../project/locate';
import { shipped } from '../packager/snapshots';
import { describeFolder, packageName } from './existing-project';

const DOTTED_VERSION = /^(?:(.*?)[-_])?v?(\d{1,9}(?:\.\d{1,9}){1,5})(?!\d)/;
/** A date, or a count as less has. */
const PLAIN_VERSION = /^(.*?)[-_]v?(\d{3,8})$/;

export interface FirstFile {
  folder: string;
  name: string;
  version?: string;
  /** With ${version} in it, where it has that. */
  url?: string;
}

function refuseTaken(folder: string): void {
  const taken = [SPK_FILE, CONF].map((name) => join(folder, name)).find((path) => existsSync(path));
  if (taken)
    throw usageFault('exists', `${taken} is already there`, { hint: 'To build it, run synobuild in its folder.' });
}

export function firstFileForFolder(from: string): FirstFile {
  const folder = startFolder(from);
  refuseTaken(folder);
  return { folder, ...describeFolder(folder) };
}

/** A forge's address may have only the version in the file's name, and the project's name before /archive or /releases. */
export function firstFileForAddress(from: string, url: string): FirstFile {
  if (!/^https?:\/\/\S+$/.test(url) || !URL.canParse(url))
    throw usageFault('usage', `"${url}" is no http or https address`, {
      hint: 'Give that of a tarball, or none for the project in this folder.',
    });
  const [start, { pathname }] = [startFolder(from), new URL(url)];
  const stem = posix.basename(pathname).replace(/(\.orig)?\.(tar(\.\w+)?|t[gx]z|tbz2?|zip)$/i, '');
  const [, before = stem, version] = DOTTED_VERSION.exec(stem) ?? PLAIN_VERSION.exec(stem) ?? [];
  const name = packageName(
    version && before === stem ? undefined : before,
    /([^/]+)\/(?:-\/)?(?:archive|releases)\//.exec(pathname)?.[1],
  );
  const folder = join(findWorkspace(start)?.sourceFolder ?? start, name);
  refuseTaken(folder);
  const at = url.indexOf('/', url.indexOf('//') + 2);
  return {
    folder,
    name,
    version,
    url: version ? url.slice(0, at) + url.slice(at).replaceAll(version, '${version}') : url,
  };
}

/** Returns its path. */
export function writeFirstFile(
  { folder, name, version = '1.0.0', url }: FirstFile,
  sha256?: string,
  service?: string,
): string {
  const author = spawnSync('git', ['config', 'user.name'], {
    cwd: existsSync(folder) ? folder : undefined,
    encoding: 'utf8',
  }).stdout?.trim();
  const values = {
    ...{
      name,
      version: `${version}-1`,
      description: `${name} for Synology NAS`,
      maintainer: author || basename(folder),
    },
    ...{ source: url && { url, sha256 }, service: service && { command: `bin/${service}` } },
  };
  const path = join(folder, SPK_FILE);
  mkdirSync(folder, { recursive: true });
  writeFileSync(path, `${stringify(values, { lineWidth: 0 })}\n${shipped('scaffold/more-keys.yaml')}`, { flag: 'wx' });
  return path;
}
