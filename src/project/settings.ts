import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { usageFault, type Place } from '../diagnostics/diagnostic';
import { readProjectText } from './project-files';
import type { Schemas } from './setting-kinds';
import type { SettingValues } from './settings-schema';

export const SETTINGS_FILE = 'synobuild.yaml';
const MAX_SETTINGS_BYTES = 1 << 20;

export interface Settings extends SettingValues {
  placeOf(...path: PropertyKey[]): Place | undefined;
}

export type { Schemas };

export interface Declarer {
  schemas?(): Promise<Schemas>;
}

export function schemasOf(declarers: readonly Declarer[]): Promise<Schemas[]> {
  return Promise.all(declarers.flatMap((one) => one.schemas?.() ?? []));
}

/** A provider's own view of one project's settings, or without a name of the workspace's. */
export function settingsOf<Own>(settings: Settings, project?: string): Partial<Own> {
  return (project === undefined ? settings : (settings.projects?.[project] ?? {})) as Partial<Own>;
}

export const NO_SETTINGS: Settings = { placeOf: () => undefined };

export async function loadSettings(root: string, declarers: readonly Declarer[]): Promise<Settings> {
  const file = join(root, SETTINGS_FILE);
  const text = readProjectText(root, SETTINGS_FILE, MAX_SETTINGS_BYTES);
  if (text === undefined) {
    const lookalike = join(root, 'synobuild.yml');
    if (!existsSync(lookalike)) return NO_SETTINGS;
    const hint = `Rename it to ${SETTINGS_FILE}.`;
    throw usageFault('settings-name', 'This file would be ignored', { file: lookalike, hint });
  }
  const parsed = (await import('./settings-schema')).parseSettings(text, file, await schemasOf(declarers));
  return { ...parsed.value, placeOf: (...path) => parsed.placeOf(path) };
}
