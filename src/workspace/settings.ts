import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { usageFault, type Place } from '../diagnostics/diagnostic';
import { readProjectText } from './project-files';
import type { SettingValues } from './settings-schema';

export const SETTINGS_FILE = 'synobuild.yaml';
const MAX_SETTINGS_BYTES = 1 << 20;

export interface Settings extends SettingValues {
  placeOf(...path: PropertyKey[]): Place | undefined;
}

export const NO_SETTINGS: Settings = { placeOf: () => undefined };

export async function loadSettings(root: string): Promise<Settings> {
  const file = join(root, SETTINGS_FILE);
  const text = readProjectText(root, SETTINGS_FILE, MAX_SETTINGS_BYTES);
  if (text === undefined) {
    const lookalike = join(root, 'synobuild.yml');
    if (!existsSync(lookalike)) return NO_SETTINGS;
    throw usageFault('settings-name', 'This file would be ignored', {
      file: lookalike,
      hint: `Rename it to ${SETTINGS_FILE}.`,
    });
  }
  const parsed = (await import('./settings-schema')).parseSettings(text, file);
  return { ...parsed.value, placeOf: (...path) => parsed.placeOf(path) };
}
