import { createWriteStream, existsSync, rmSync, writeFileSync } from 'node:fs';
import { join, resolve } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { loadCatalog } from '../catalog/load';
import { error, EXIT, Fault, machineFault, usageFault, type Diagnostic } from '../diagnostics/diagnostic';
import { ICONS_FOLDER, PACKAGES_FOLDER, type Offer } from '../package/offers/offer';
import { DIGEST_FOLDER, EXPORT_MARK } from '../package/offers/package-files';
import { PackageIndex } from '../package/offers/package-index';
import { GENERATOR } from '../report/source-page/html';
import { writeThroughDraft } from '../store/draft';
import { listFolder } from '../store/store';
import { digestOfFile } from '../support/digest';
import { readIfThere } from '../support/files';
import { isFolder } from '../project/locate';
import { offeredBytes, openOffer } from './downloads';
import { Site } from './site';

export interface Exported {
  page: string;
  files: number;
  diagnostics: Diagnostic[];
}

const changedMeanwhile = (what: string): Error =>
  machineFault('package-changed', `${what} changed during the export`, { hint: 'Export again.' });

function checkDestination(into: string, page: string): void {
  const refuse = (message: string, file: string): never => {
    const hint = 'Give --export a new folder, or that of an earlier export.';
    throw usageFault('export-folder', message, { file, hint });
  };
  if (existsSync(into) && !isFolder(into)) refuse('This is no folder', into);
  if (existsSync(page) && !readIfThere(page).includes(GENERATOR)) refuse('This page would be overwritten', page);
}

async function copyPackage(offer: Offer, copy: string, signal: AbortSignal): Promise<void> {
  // One that is left alone keeps its date, so a sync to the host passes it over.
  if (existsSync(copy) && (await digestOfFile(copy)).toString('hex') === offer.sha256) return;
  const file = await openOffer(offer);
  if (!file) throw changedMeanwhile(offer.path);
  await writeThroughDraft(copy, (draft) => pipeline(offeredBytes(offer, file), createWriteStream(draft), { signal }));
}

/** Only what an export would have named so. */
function removeOutdated(into: string, site: Site): void {
  const digests = listFolder(join(into, PACKAGES_FOLDER)).filter((name) => DIGEST_FOLDER.test(name));
  for (const folder of digests.map((digest) => `${PACKAGES_FOLDER}/${digest}`)) {
    const names = listFolder(join(into, folder));
    const outdated = names.filter((name) => /\.spk$/i.test(name) && !site.byLink.has(`${folder}/${name}`));
    for (const name of outdated) rmSync(join(into, folder, name));
    if (outdated.length === names.length) rmSync(join(into, folder), { recursive: true });
  }
  const icons = new Set(site.iconNames);
  for (const name of listFolder(join(into, ICONS_FOLDER)))
    if (/^[\da-f]{20}\.\w{3}$/.test(name) && !icons.has(name)) rmSync(join(into, ICONS_FOLDER, name));
}

/** Writes the page after the files that it links to, so the folder can be served meanwhile. */
export async function exportSite(folders: readonly string[], folder: string, signal: AbortSignal): Promise<Exported> {
  const [into, diagnostics, catalog] = [resolve(folder), [] as Diagnostic[], await loadCatalog()];
  const page = join(into, 'index.html');
  checkDestination(into, page);
  const onWarning = (diagnostic: Diagnostic): void => void diagnostics.push(diagnostic);
  const { packages } = await PackageIndex.open(folders, { catalog, signal, onWarning });
  signal.throwIfAborted();
  if (packages.length === 0) {
    const hint = 'Build one, or name the folders that hold them.';
    const none = error('no-package', `There is no package in ${folders.join(', ')}`, { hint });
    throw new Fault(EXIT.usage, [...diagnostics, none]);
  }
  const [site, mark] = [new Site(packages, catalog), join(into, PACKAGES_FOLDER, EXPORT_MARK)];
  const wasExport = existsSync(mark);
  await writeThroughDraft(mark, (draft) => writeFileSync(draft, ''));
  for (const [link, [offer]] of site.byLink) if (offer) await copyPackage(offer, join(into, link), signal);
  for (const name of site.iconNames) {
    const icon = await site.icon(name);
    if (!icon) throw changedMeanwhile('A package');
    await writeThroughDraft(join(into, ICONS_FOLDER, name), (draft) => writeFileSync(draft, icon.bytes));
  }
  await writeThroughDraft(page, (draft) => writeFileSync(draft, site.page().bytes));
  if (wasExport) removeOutdated(into, site);
  return { page, files: site.byLink.size, diagnostics };
}
