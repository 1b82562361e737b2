// Writes dist/: one bundle, the compiled catalog, and V8's code for both, so that a start reads few files.
import { build } from 'esbuild';
import { execFileSync } from 'node:child_process';
import { rmSync } from 'node:fs';

rmSync('dist', { recursive: true, force: true });
await build({
  entryPoints: { synobuild: 'src/cli/main.ts' },
  outdir: 'dist',
  bundle: true,
  // dockerode and pino find files relative to themselves, and only drawing needs dagre.
  external: ['dockerode', 'pino', '@dagrejs/dagre'],
  platform: 'node',
  target: 'node20',
  format: 'cjs',
  // bin/load.cjs runs it as a plain script, which cannot import.
  supported: { 'dynamic-import': false },
  banner: { js: '(function (module, require, __dirname) {' },
  footer: { js: '})' },
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 200,
  logLevel: 'warning',
});
for (const job of ['catalog', 'code']) {
  execFileSync(process.execPath, ['tools/warm-up.cjs', job], { stdio: ['ignore', 'ignore', 'pipe'] });
}
