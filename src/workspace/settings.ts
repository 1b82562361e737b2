import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import type { z as Zod } from 'zod';
import { usageFault, type Place } from '../core/diagnostic';
import { decodeText } from '../core/text';
import { parseYaml } from '../core/yaml-file';

export const SETTINGS_FILE = 'synobuild.yaml';
export const RUNNERS = ['auto', 'docker', 'local'] as const;
export const TOOLCHAINS = ['auto', 'open', 'synology'] as const;
export const VARIABLE_NAME = /^[A-Za-z_]\w*$/;

export interface SettingValues {
  platforms?: string[];
  dsm?: string[];
  runner?: (typeof RUNNERS)[number];
  toolchain?: (typeof TOOLCHAINS)[number];
  jobs?: number;
  /** As for -E: NAME or NAME=VALUE. */
  env?: string[];
}

export interface Settings extends SettingValues {
  placeOf(...path: PropertyKey[]): Place | undefined;
}

function settingsSchema(z: typeof Zod): Zod.ZodType<SettingValues> {
  const list = (item: Zod.ZodString): Zod.ZodType<string[] | undefined> =>
    z.preprocess((value) => (typeof value === 'string' ? [value].filter(Boolean) : value), z.array(item)).optional();
  const choice = <Name extends string>(names: readonly Name[]): Zod.ZodType<Name | undefined> =>
    z.preprocess((value) => (typeof value === 'string' ? value.toLowerCase() : value), z.enum(names)).optional();
  const shape = {
    platforms: list(z.string()),
    dsm: list(z.string()),
    runner: choice(RUNNERS),
    toolchain: choice(TOOLCHAINS),
    jobs: z
      .string()
      .regex(/^[1-9]\d*$/, 'expected a number from 1 up')
      .transform(Number)
      .optional(),
    env: list(z.string().regex(/^[A-Za-z_]\w*\s*(=|$)/, 'expected NAME or NAME=VALUE')).transform((items) =>
      items?.map((item) => item.replace(/^(\w+)\s+=\s*/, '$1=')),
    ),
  };
  return z.strictObject(shape, {
    error: (issue) => (issue.code === 'invalid_type' ? 'expected lines of "name: value"' : undefined),
  });
}

export const NO_SETTINGS: Settings = { placeOf: () => undefined };

export async function loadSettings(root: string): Promise<Settings> {
  const file = join(root, SETTINGS_FILE);
  if (!existsSync(file)) {
    const lookalike = join(root, 'synobuild.yml');
    if (!existsSync(lookalike)) return NO_SETTINGS;
    throw usageFault('settings-name', 'This file would be ignored', {
      file: lookalike,
      hint: `Rename it to ${SETTINGS_FILE}.`,
    });
  }
  const schema = settingsSchema((await import('zod')).z);
  const parsed = await parseYaml(decodeText(readFileSync(file)), file, schema, { lenient: true });
  return { ...parsed.value, placeOf: (...path) => parsed.placeOf(path) };
}
