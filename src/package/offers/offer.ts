import { basename } from 'node:path';
import type { Catalog } from '../../catalog/target';
import { compareVersions } from '../../support/order';
import { demandsOf, type Demands } from '../fit';
import type { Icon } from './icons';
import { dsmOfBuild } from './nas';
import type { PackageFacts } from './package-facts';
import { LINK_DIGITS, type FoundFile } from './package-files';

/** A package that a source holds. */
export interface Offer extends FoundFile, PackageFacts {
  name: string;
  version: string;
  /** Its file's name, with only the characters that need no quoting in an address or a header. */
  fileName: string;
  /** Below the source's address. It holds a digest, so a link never leads to other bytes than its checksum is for. */
  link: string;
  demands: Demands;
  /** The DSM version of its toolkit or its minimum, whichever is later. */
  builtFor: string;
  isBeta: boolean;
  isDebug: boolean;
}

export const PACKAGES_FOLDER = 'packages';
export const ICONS_FOLDER = 'icons';
const MAX_FILE_NAME = 150;

export function iconLink({ name }: Icon): string {
  return `${ICONS_FOLDER}/${name}`;
}

export function offerOf(file: FoundFile, facts: PackageFacts, catalog: Catalog): Offer {
  const { package: name = '', version = '', beta, report_url: reportUrl, toolkit_version: toolkit } = facts.info;
  const demands = demandsOf(new Map(Object.entries(facts.info) as [string, string][]), facts.packing);
  const fileName = basename(file.path)
    .replace(/[^\w.-]/g, '_')
    .slice(-MAX_FILE_NAME);
  const [minimum, built] = [demands.minimum?.dsm ?? '0', Number(toolkit) ? dsmOfBuild(catalog, Number(toolkit)) : '0'];
  return {
    name,
    version,
    fileName,
    demands,
    link: `${PACKAGES_FOLDER}/${facts.sha256.slice(0, LINK_DIGITS)}/${fileName}`,
    builtFor: compareVersions(built, minimum) > 0 ? built : minimum,
    isBeta: beta === 'yes' || reportUrl !== undefined,
    isDebug: /_debug(-\w+)?\.spk$/i.test(fileName),
    ...file,
    ...facts,
  };
}

/** The text in one of DSM's languages, else in English. */
export function translated({ info }: Offer, key: 'displayname' | 'description', language: string): string | undefined {
  return info[`${key}_${language}`] ?? info[key] ?? info[`${key}_enu`];
}
