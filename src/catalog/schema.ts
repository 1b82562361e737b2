import * as z from 'zod';
import type { Abi } from './target';

/** `gcc`, `glibc`, `kernel` and `kernelSource` are versions in Synology's toolkit. Quote those with one dot, or YAML reads a number. */
const ABI_FIELDS = [
  'gcc',
  'glibc',
  // The compiler is in /usr/local/TRIPLE/bin, and its sysroot at /usr/local/TRIPLE/TRIPLE/SYSROOT.
  'triple',
  'sysroot',
  // HOST, and the parts of ConfigOpt.
  'host',
  'configureHost',
  'configureBuild',
  'cflags',
  'ldflags',
  'kernel',
  'kernelSource',
  // ARCH.
  'kernelArch',
] as const;
/** `abi`, `arch` and `fpu` override platforms.yaml. `defines` and `platDefines` are the macros in CFLAGS and in PLAT_FLAGS. */
const PLATFORM_FIELDS = [...ABI_FIELDS, 'abi', 'arch', 'fpu', 'defines', 'platDefines'] as const;

export type Field = (typeof PLATFORM_FIELDS)[number];
/** A null withdraws an earlier version's value. */
export type Changes = Record<string, Partial<Record<Field, string | null>>>;

const text = z.string();
const name = text.regex(/^[\w.-]+$/);
const version = text.regex(/^\d+(\.\d+)+$/);
const changes = (fields: readonly Field[]): z.ZodType<Changes | undefined> => {
  const valueOf = (field: Field): z.ZodString => (field === 'gcc' || field === 'glibc' ? version : text);
  const shape = Object.fromEntries(fields.map((field) => [field, valueOf(field).nullish()]));
  return z.record(name, z.strictObject(shape)).optional();
};

export const SCHEMAS = {
  abis: z.record(
    name,
    z.strictObject({
      cpu: name,
      bits: z.literal([32, 64]),
      endian: z.enum(['little', 'big']),
      floatAbi: z.enum(['hard', 'soft', 'spe']),
      familyMacro: name,
      loader: text,
      oldLoader: z.strictObject({ beforeGlibc: version, path: text }).optional(),
      compiler32: z.strictObject({ abi: name, triple: name, configureBuild: name }).optional(),
      open: z.strictObject({
        gcc: name,
        emulation: name,
        flags: text.optional(),
        assemblerFlags: text.optional(),
        multilib: name.optional(),
        softFloat: z.boolean().optional(),
        old: z.strictObject({ beforeGlibc: version, flags: text }).optional(),
      }),
    }) satisfies z.ZodType<Abi>,
  ),
  platforms: z.record(
    name,
    z.strictObject({
      /** A key of abis.yaml. */
      abi: name,
      /** SYNO_PLATFORM and BUILD_TARGET. */
      target: name,
      /** In INFO. Default: its name. */
      arch: name.optional(),
      /** In the file names of packages. Default: `arch`. */
      fileName: name.optional(),
      /** The `arch` that covers its whole group. */
      family: name.optional(),
      /** For qemu and lint. */
      fpu: name.optional(),
      /** What follows the version in its kernel's release, where that stops Go programs. */
      kernelSuffix: name.optional(),
      /** The x86-64 level that all its models have, going by their CPUs' names. */
      x86Level: z.literal([1, 2, 3, 4]).optional(),
    }),
  ),
  version: z.strictObject({
    /** DSM_BUILD_NUM: the toolkit's own number where it is known, else that of a DSM release. */
    build: z.int().positive().optional(),
    add: z.array(name).optional(),
    drop: z.array(name).optional(),
    /** Platforms that can use one package, as pkg_get_unified_platform prints them, by the name that such packages get. */
    unified: z.record(name, text).optional(),
    /** Values for all platforms of an ABI, and for single ones. */
    abis: changes(ABI_FIELDS),
    platforms: changes(PLATFORM_FIELDS),
  }),
  models: z.record(name, z.array(z.strictObject({ from: version, to: version.optional(), models: text }))),
  builtIns: z.array(z.strictObject({ dsm: z.array(version), projects: text })),
};

export type PlatformEntry = z.output<typeof SCHEMAS.platforms>[string];
export type VersionEntry = z.output<typeof SCHEMAS.version>;
