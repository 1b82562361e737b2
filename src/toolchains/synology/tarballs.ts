import { existsSync, mkdirSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { targetName, type Target } from '../../catalog/target';
import { Fault, machineFault, usageFault } from '../../diagnostics/diagnostic';
import { shownUrl } from '../../support/text';
import { compareVersions } from '../../support/order';
import { listFolder } from '../../store/store';
import type { Unpacking } from '../archive-layer';
import { reporting, type DeployContext } from '../part';
import { downloadFile, fetchText, NOT_FOUND, OTHER_SOURCES } from '../../http/download';

const SYNOLOGY_API = 'https://dataupdate7.synology.com/toolchain/v1/get_download_list';
const SOURCEFORGE = 'https://sourceforge.net/projects/dsgpl/files/toolkit';

export interface TarballSource {
  /** The user's own, which is only read. */
  folder?: string;
  mirror?: string;
  /** Stands in for Synology's. */
  api?: string;
  /** Where downloads are kept. */
  downloads: string;
  /** Download again, and take files that have changed. */
  update: boolean;
}

export interface Tarball {
  name: string;
  /** The platform, or `base`. */
  group: string;
  target: Target;
}

/** In the order of extraction. */
export function tarballsOf(target: Target): Tarball[] {
  const { generation, dsm, platform } = target;
  const ending = generation === 5 ? 'tgz' : 'txz';
  const own = ['env', 'dev'].map((kind) => ({
    name: `ds.${platform}-${dsm}.${kind}.${ending}`,
    group: platform,
    target,
  }));
  return generation === 5 ? own : [{ name: `base_env-${dsm}.txz`, group: 'base', target }, ...own];
}

async function askApi(api: string, { name, group, target }: Tarball, context: Unpacking): Promise<string> {
  const url = new URL(api);
  for (const [key, value] of Object.entries({ identify: 'toolkit', version: target.dsm, platform: group }))
    url.searchParams.set(key, value);
  const answer = await fetchText(url.href, context);
  let fileList: unknown;
  try {
    ({ fileList } = JSON.parse(answer) as { fileList: unknown });
  } catch {
    const kind = /^\s*</.test(answer) ? 'an HTML page' : 'something that is not JSON';
    const hint = `A proxy or login page may be in the way. ${OTHER_SOURCES}`;
    throw machineFault('download', `${shownUrl(url.href)} answers with ${kind}`, { hint });
  }
  const listed = Array.isArray(fileList) ? fileList.map(String) : [];
  const addresses = listed.filter((item) => /^https?:/.test(item) && URL.canParse(item));
  const found = addresses.find((address) => new URL(address).pathname.endsWith(`/${name}`));
  if (found) return found;
  const what = addresses.length === 0 ? 'no files' : `no ${name}`;
  const message = `Synology's download service lists ${what} for ${group} on DSM ${target.dsm}`;
  throw machineFault(NOT_FOUND, message, { hint: OTHER_SOURCES });
}

/** A mirror has Synology's folders, or all files side by side. */
async function addressesOf(tarball: Tarball, { mirror, api }: TarballSource, context: Unpacking): Promise<string[]> {
  const { name, group, target } = tarball;
  if (mirror) return [`${target.dsm}/${group}/${name}`, name].map((path) => `${mirror.replace(/\/+$/, '')}/${path}`);
  if (api || compareVersions(target.dsm, '6.2') >= 0) return [await askApi(api ?? SYNOLOGY_API, tarball, context)];
  return [`${SOURCEFORGE}/${target.generation === 5 ? group : `DSM${target.dsm}`}/${name}`];
}

function findInFolder({ name, group, target }: Tarball, folder: string): string {
  const file = [join(folder, name), join(folder, target.dsm, group, name)].find((path) => existsSync(path));
  if (file) return file;
  const present = listFolder(folder).filter((other) => /\.t[gx]z$/.test(other));
  const needed = tarballsOf(target).map((one) => one.name);
  const hint = `${targetName(target)} needs ${needed.join(', ')}. The folder has: ${present.join(', ') || 'no tarball'}.`;
  throw usageFault('no-tarball', `${folder} has no ${name}`, { hint });
}

/** The path of a tarball, downloaded if need be. */
export async function obtainTarball(tarball: Tarball, source: TarballSource, context: DeployContext): Promise<string> {
  if (source.folder) return findInFolder(tarball, source.folder);
  const file = join(source.downloads, tarball.name);
  if (existsSync(file) && !source.update) return file;
  if (context.offline) {
    const hint = 'Pass -t FOLDER, or go online.';
    throw machineFault('offline', `${tarball.name} has not been downloaded, and --offline is set`, { hint });
  }
  await context.store.withLock(`download-${tarball.name}`, context, async () => {
    if (existsSync(file) && !source.update) return;
    mkdirSync(source.downloads, { recursive: true });
    await reporting(`download of ${tarball.name}`, context, async (progress) => {
      const fetching = { signal: context.signal, progress };
      const addresses = await addressesOf(tarball, source, fetching);
      for (const url of addresses) {
        try {
          return await downloadFile(url, file, fetching);
        } catch (thrown) {
          if (url === addresses.at(-1) || !(thrown instanceof Fault) || thrown.diagnostics[0]?.code !== NOT_FOUND)
            throw thrown;
        }
      }
    });
  });
  return file;
}

/** A download that is of no use is deleted, so that the next run gets it afresh. */
export function unusableTarball(file: string, source: TarballSource, problem: string): Fault {
  if (source.folder) return usageFault('bad-tarball', `This file ${problem}`, { file, hint: 'Get it again.' });
  rmSync(file, { force: true });
  const hint = `It has been deleted, so run the command again. ${OTHER_SOURCES}`;
  return machineFault('bad-tarball', `The download ${file} ${problem}`, { hint });
}
