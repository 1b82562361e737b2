import { distinct, type Diagnostic } from '../core/diagnostic';
import { printDiagnostics } from './diagnostics';

export interface Answer {
  /** The document for --json, less `ok` and `diagnostics`. */
  json: object;
  text: string;
  diagnostics?: readonly Diagnostic[];
  ok?: boolean;
}

export function printJson(document: object): void {
  process.stdout.write(`${JSON.stringify(document, null, 2)}\n`);
}

/** Results go to stdout and findings to stderr. With --json, both are one document. */
export function printAnswer({ json, text, diagnostics = [], ok = true }: Answer, asJson: boolean | undefined): void {
  if (asJson) return printJson({ ok, ...json, diagnostics: distinct(diagnostics) });
  printDiagnostics(distinct(diagnostics));
  process.stdout.write(text);
}

export function printNote(text: string): void {
  process.stderr.write(`${text}\n`);
}
