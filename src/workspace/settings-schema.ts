import * as z from 'zod';
import { parseYaml, type YamlFile } from '../core/yaml-file';
import { RUNNERS, TOOLCHAINS, type SettingValues } from './settings';

function settingsSchema(): z.ZodType<SettingValues> {
  const list = (item: z.ZodString): z.ZodType<string[] | undefined> =>
    z.preprocess((value) => (typeof value === 'string' ? [value].filter(Boolean) : value), z.array(item)).optional();
  const choice = <Name extends string>(names: readonly Name[]): z.ZodType<Name | undefined> =>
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

export function parseSettings(text: string, file: string): YamlFile<SettingValues> {
  return parseYaml(text, file, settingsSchema(), { lenient: true });
}
