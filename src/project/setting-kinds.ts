// What settings are declared with. YAML gives every scalar as text, so `meta` tells editors what a user may write.
import * as z from 'zod';

type Optional<Value> = z.ZodOptional<z.ZodType<Value>>;
export type Values<Shape extends z.ZodRawShape> = z.output<z.ZodObject<Shape>>;
/** What a provider adds: settings of the workspace and of a project, and the form of an entry in its sections of the lock. */
export type Schemas = Partial<Record<'workspace' | 'project' | 'lock', Record<string, z.ZodType>>>;

/** Makes it a setting, with its row in the reference. `page` is the manual's. */
export function about<Value>(type: z.ZodType<Value>, description: string, page?: string): Optional<Value> {
  return type.optional().meta({ description, page });
}

export function text(pattern: RegExp, expected: string): z.ZodString {
  // A JSON schema's pattern has no flags.
  return z
    .string()
    .regex(pattern, `expected ${expected}`)
    .meta(pattern.flags ? { pattern: undefined } : {});
}

/** One item needs no brackets. */
export function list(item = z.string()): z.ZodType<string[]> {
  return z
    .preprocess((value) => (typeof value === 'string' ? [value].filter(Boolean) : value), z.array(item))
    .meta({ type: ['array', 'string', 'number'], items: { type: ['string', 'number'] } });
}

export function choice<Name extends string>(names: readonly Name[]): z.ZodType<Name> {
  return z.preprocess((value) => (typeof value === 'string' ? value.toLowerCase() : value), z.enum(names));
}

export const yesOrNo = z.stringbool({ error: 'expected true or false' }).meta({ type: 'boolean' });

export const count = text(/^[1-9]\d{0,5}$/, 'a number from 1 up')
  .transform(Number)
  .meta({ type: 'integer', minimum: 1 });

export const sha256 = text(/^(sha256:)?[\da-f]{64}$/i, 'a SHA-256 of 64 hex digits').transform((digits) =>
  digits.slice(-64).toLowerCase(),
);
