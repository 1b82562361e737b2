import type { Document } from 'yaml';
import type { z } from 'zod';
import { error, EXIT, Fault, type Diagnostic, type Place } from './diagnostic';
import { didYouMean } from './suggest';

export interface YamlFile<Value> {
  value: Value;
  placeOf(path: readonly PropertyKey[]): Place;
}

export interface YamlOptions {
  /** Reads every scalar as text, so that `7.0` and `6281` need no quotes. */
  textOnly?: boolean;
}

interface JsonSchema {
  properties?: Record<string, JsonSchema>;
  additionalProperties?: JsonSchema | boolean;
  items?: JsonSchema;
}

function keysAt(schema: JsonSchema | undefined, path: readonly PropertyKey[]): string[] {
  const [step, ...rest] = path;
  if (step === undefined) return Object.keys(schema?.properties ?? {});
  const other = typeof schema?.additionalProperties === 'object' ? schema.additionalProperties : schema?.items;
  return keysAt(schema?.properties?.[String(step)] ?? other, rest);
}

/** Parses YAML and checks it against a schema. Every fault is reported, with its line and column. */
export async function parseYaml<Value>(
  text: string,
  file: string,
  schema: z.ZodType<Value>,
  options: YamlOptions = {},
): Promise<YamlFile<Value>> {
  const yaml = await import('yaml');
  const lineCounter = new yaml.LineCounter();
  const document: Document = yaml.parseDocument(text, {
    lineCounter,
    prettyErrors: false,
    schema: options.textOnly ? 'failsafe' : 'core',
  });
  const placeAt = (offset: number): Place => {
    const { line, col } = lineCounter.linePos(offset);
    return { file, line, column: col };
  };
  const placeOf = (path: readonly PropertyKey[]): Place => {
    if (path.length === 0) return { file, line: 1 };
    const parent: unknown = document.getIn(path.slice(0, -1), true);
    const node: unknown = yaml.isMap(parent)
      ? parent.items.find((pair) => String(pair.key) === String(path.at(-1)))?.key
      : document.getIn(path, true);
    return yaml.isNode(node) && node.range ? placeAt(node.range[0]) : placeOf(path.slice(0, -1));
  };

  const faults: Diagnostic[] = document.errors.map((problem) =>
    error('yaml-syntax', problem.message, { ...placeAt(problem.pos[0]), hint: 'Correct the YAML there.' }),
  );
  if (faults.length > 0) throw new Fault(EXIT.usage, faults);

  let data: unknown;
  try {
    data = document.toJS() || {};
  } catch (thrown) {
    throw new Fault(EXIT.usage, [
      error('yaml-syntax', (thrown as Error).message, { file, hint: 'Correct the alias.' }),
    ]);
  }
  const checked = schema.safeParse(data);
  if (checked.success) return { value: checked.data, placeOf };

  const described = (await import('zod')).z.toJSONSchema(schema, { io: 'input', unrepresentable: 'any' }) as JsonSchema;
  for (const issue of checked.error.issues) {
    if (issue.code !== 'unrecognized_keys') {
      const name = issue.path.map(String).join('.') || 'the file';
      faults.push(
        error('bad-setting', `${name}: ${issue.message}`, { ...placeOf(issue.path), hint: 'Correct the value.' }),
      );
      continue;
    }
    const known = keysAt(described, issue.path);
    for (const key of issue.keys) {
      const hint = `${didYouMean(key, known)}Known here: ${known.join(', ')}.`;
      faults.push(error('unknown-setting', `There is no setting "${key}"`, { ...placeOf([...issue.path, key]), hint }));
    }
  }
  throw new Fault(EXIT.usage, faults);
}
