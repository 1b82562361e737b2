import { mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { posix } from 'node:path';
import ts from 'typescript';

/**
 * Writes the declarations of a module of src/, and of those that they name, to dist/types/.
 * File by file, which takes a moment where a whole compilation takes many seconds.
 */
export async function writeDeclarations(entry) {
  const modules = new Set([entry]);
  for (const name of modules) {
    const fileName = `src/${name}.ts`;
    const { outputText, diagnostics } = ts.transpileDeclaration(readFileSync(fileName, 'utf8'), {
      fileName,
      reportDiagnostics: true,
    });
    if (diagnostics.length > 0)
      throw new Error(`${fileName}: ${ts.flattenDiagnosticMessageText(diagnostics[0].messageText, '\n')}`);
    mkdirSync(posix.dirname(`dist/types/${name}`), { recursive: true });
    writeFileSync(`dist/types/${name}.d.ts`, outputText);
    for (const { fileName: path } of ts.preProcessFile(outputText).importedFiles)
      modules.add(posix.join(name, '..', path));
  }
}
