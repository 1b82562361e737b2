import { posix } from 'node:path';
import * as z from 'zod';
import { parseSize } from '../text/size';
import { parseYaml, type YamlFile } from '../text/yaml-file';
import { LEAST_LIMIT, LINT_MODES, RUNNERS, TOOLCHAINS, type SettingValues } from './setting-values';

export function settingsSchema(): z.ZodType<SettingValues> {
  const list = (item: z.ZodString): z.ZodType<string[] | undefined> =>
    z.preprocess((value) => (typeof value === 'string' ? [value].filter(Boolean) : value), z.array(item)).optional();
  const choice = <Name extends string>(names: readonly Name[]): z.ZodType<Name | undefined> =>
    z.preprocess((value) => (typeof value === 'string' ? value.toLowerCase() : value), z.enum(names)).optional();
  const count = z
    .string()
    .regex(/^[1-9]\d{0,5}$/, 'expected a number from 1 up')
    .transform(Number)
    .optional();
  const variables = list(z.string().regex(/^[A-Za-z_]\w*\s*(=|$)/, 'expected NAME or NAME=VALUE')).transform((items) =>
    items?.map((item) => item.replace(/^(\w+)\s+=\s*/, '$1=')),
  );
  const libraries = list(
    z.string().regex(/^[A-Za-z0-9][\w+.-]*([\s,]+[A-Za-z0-9][\w+.-]*)*[\s,]*$/, 'expected the name of a library'),
  ).transform((items) => items?.flatMap((item) => item.match(/[^\s,]+/g) ?? []));
  const sha256 = z
    .string()
    .regex(/^(sha256:)?[\da-f]{64}$/i, 'expected a SHA-256 of 64 hex digits')
    .transform((text) => text.slice(-64).toLowerCase());
  const download = z
    .strictObject({
      url: z.url({ protocol: /^https?$/, error: 'expected an http or https address' }),
      sha256: sha256.optional(),
      to: z.string().optional(),
    })
    .transform(({ url, sha256, to = '' }) => {
      const name = posix.basename(new URL(url).pathname);
      return {
        url,
        sha256,
        to: posix.normalize(to === '' || to === '.' || to.endsWith('/') ? posix.join(to, name) : to),
      };
    })
    .refine(({ to }) => /^(?!\/|\.\.?(\/|$))[^\p{Cc}]*[^/\p{Cc}]$/u.test(to), {
      path: ['to'],
      error: "expected the path of a file in the project's folder",
    });
  const version = z
    .string()
    .regex(/^((go|v)?1\.\d+(\.(\d+|x))?|auto|none)$/i, 'expected a version such as 1.24, or auto, or none')
    .transform((text) => /1\.\d+/.exec(text)?.[0] ?? text.toLowerCase())
    .optional();
  const size = z
    .string()
    .transform((text) => parseSize(text) ?? 0)
    .refine((bytes) => bytes >= LEAST_LIMIT, 'expected a size from 10M up, such as 4G')
    .optional();
  const yesOrNo = z.stringbool({ error: 'expected true or false' }).optional();
  const limits = { stepMemory: size, stepDisk: size };
  const languages = { go: version, rust: version };
  const targets = { platforms: list(z.string()), dsm: list(z.string()) };
  const cells = { projects: list(z.string()), ...targets };
  const shape = {
    ...languages,
    ...limits,
    ...targets,
    mirror: z
      .string()
      .regex(/^https?:\/\/./, 'expected an http or https address')
      .optional(),
    pins: z
      .record(z.string().regex(/^(base_env-[\d.]+|ds\.\w+-[\d.]+\.(env|dev))\.t[gx]z$/), sha256, {
        error: "expected a tarball's name, such as ds.avoton-7.2.dev.txz",
      })
      .optional(),
    projects: z
      .record(
        z.string(),
        z.strictObject({
          tools: list(z.string().regex(/^[a-z0-9][\w+.:=~/ ,-]*$/, 'expected the name of a Debian package')).transform(
            (items) => items?.flatMap((item) => item.match(/[a-z0-9][^\s,]*/g) ?? []),
          ),
          ...targets,
          ...languages,
          ...limits,
          libraries,
          downloads: z.array(download).optional(),
          env: variables,
          timeout: count,
          share: yesOrNo,
          git: yesOrNo,
          strict: yesOrNo,
          aptSources: list(z.string().regex(/^deb .+$/, 'expected a line of sources.list')),
          image: z
            .string()
            .regex(/^[^\p{Cc}]+$/u)
            .optional(),
        }),
      )
      .optional(),
    lint: z.strictObject({ mode: choice(LINT_MODES), ignore: list(z.string()) }).optional(),
    timestampServer: z
      .string()
      .regex(/^(https?:\/\/.|none$)/, 'expected an http or https address, or none')
      .optional(),
    runner: choice(RUNNERS),
    toolchain: choice(TOOLCHAINS),
    jobs: count,
    libraries,
    sbom: yesOrNo,
    strict: yesOrNo,
    env: variables,
    packageEnv: variables,
    cache: z
      .string()
      .regex(/^(oci(\+http)?:\/\/.+\/.|none$)/, 'expected oci://HOST/REPOSITORY, or none')
      .optional(),
    nightly: z
      .strictObject({ ...cells, exclude: z.array(z.strictObject(cells)).optional(), timeout: count })
      .optional(),
  };
  return z.strictObject(shape, {
    error: (issue) => (issue.code === 'invalid_type' ? 'expected lines of "name: value"' : undefined),
  });
}

export function parseSettings(text: string, file: string): YamlFile<SettingValues> {
  return parseYaml(text, file, settingsSchema(), { lenient: true });
}
