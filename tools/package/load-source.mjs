import { buildSync } from 'esbuild';
import { createRequire } from 'node:module';
import { compileFunction } from 'node:vm';

/** The exports of a TypeScript file of src/. Starts in the top folder. */
export function loadSource(path) {
  const options = { entryPoints: [path], bundle: true, packages: 'external', platform: 'node', write: false };
  const [{ text }] = buildSync({ ...options, supported: { 'dynamic-import': false } }).outputFiles;
  const module = {};
  compileFunction(text, ['module', 'require', '__dirname'])(module, createRequire(import.meta.url), process.cwd());
  return module.exports;
}
