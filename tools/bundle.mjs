// Bundles the source into dist/, and compiles the catalog so that a start needs no YAML parser.
import { build } from 'esbuild';
import { writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';

await build({
  entryPoints: { synobuild: 'src/cli/main.ts' },
  outdir: 'dist',
  bundle: true,
  packages: 'external',
  platform: 'node',
  target: 'node20',
  format: 'cjs',
  logLevel: 'warning',
});

const { precompileCatalog } = createRequire(import.meta.url)('../dist/synobuild.js');
writeFileSync('dist/catalog.json', await precompileCatalog());
