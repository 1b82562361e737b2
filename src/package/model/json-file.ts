import { findNodeAtLocation, getNodeValue, parseTree, printParseErrorCode } from 'jsonc-parser';
import type { Node, ParseError } from 'jsonc-parser';
import { decodeText } from '../../support/text';

export type JsonPath = (string | number)[];
export type JsonObject = Partial<Record<string, unknown>>;

export interface JsonFile {
  value: unknown;
  lineOf(path: JsonPath): number;
  /** `tolerable` faults are those that a lenient parser, as DSM may have, reads past. */
  fault?: { message: string; line: number; tolerable: boolean };
}

const TOLERABLE = ['InvalidCharacter', 'InvalidEscapeCharacter'];

export function asObject(value: unknown): JsonObject | undefined {
  return typeof value === 'object' && value !== null && !Array.isArray(value) ? value : undefined;
}

export function asList(value: unknown): unknown[] {
  return Array.isArray(value) ? value : [];
}

/** Comments are allowed, as in DSM's own files. */
export function parseJson(bytes: Buffer): JsonFile {
  const text = decodeText(bytes);
  const lineAt = (offset: number): number => text.slice(0, offset).split('\n').length;
  const [strict, lenient]: [ParseError[], ParseError[]] = [[], []];
  let tree: Node | undefined;
  let value: unknown;
  try {
    parseTree(text, strict);
    // Line breaks inside strings become blanks, which keeps every offset.
    const unbroken = text.replace(/"(?:[^"\\]|\\.){0,100000}"/gs, (string) => string.replaceAll('\n', ' '));
    tree = parseTree(unbroken, lenient, { allowTrailingComma: true });
    if (strict.length === 0) tree = parseTree(text);
    value = tree && getNodeValue(tree);
  } catch (thrown) {
    if (!(thrown instanceof RangeError)) throw thrown;
    const fault = { message: 'it is nested too deeply', line: 1, tolerable: false };
    return { value: undefined, lineOf: () => 1, fault };
  }
  const lineOf = (path: JsonPath): number => {
    const node = tree && findNodeAtLocation(tree, path);
    return node ? lineAt(node.offset) : path.length > 0 ? lineOf(path.slice(0, -1)) : 1;
  };
  const grave = lenient.find(({ error }) => !TOLERABLE.includes(printParseErrorCode(error)));
  const first = strict[0] && (grave ?? strict[0]);
  if (!first) return { value, lineOf };
  const message = printParseErrorCode(first.error)
    .replace(/\B[A-Z]/g, ' $&')
    .toLowerCase();
  const fault = { message, line: lineAt(first.offset), tolerable: !grave };
  return { value: grave ? undefined : value, lineOf, fault };
}
