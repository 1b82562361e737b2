import type { Diagnostic } from '../diagnostics/diagnostic';
import { displayPath, painterFor, printable, type Paint } from './style';

export function indent(text: string, prefix = '  '): string {
  return text.replace(/^/gm, prefix);
}

export function renderDiagnostic(diagnostic: Diagnostic, paint: Paint): string {
  const { severity, message, file, line, column, hint } = diagnostic;
  const place = file === undefined ? '' : `${[printable(displayPath(file)), line, column].filter(Boolean).join(':')}: `;
  const head =
    paint('bold', place) + paint(severity === 'error' ? 'red' : 'yellow', `${severity}: `) + printable(message);
  return hint ? `${head}\n${indent(printable(hint))}\n` : `${head}\n`;
}

export function printDiagnostics(diagnostics: readonly Diagnostic[]): void {
  if (diagnostics.length === 0) return;
  const paint = painterFor(process.stderr);
  process.stderr.write(diagnostics.map((diagnostic) => renderDiagnostic(diagnostic, paint)).join(''));
}
