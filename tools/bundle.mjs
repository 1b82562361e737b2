// Writes dist/: one bundle, the compiled catalog, and V8's code for both, so that a start reads few files.
import { build } from 'esbuild';
import { execFileSync } from 'node:child_process';
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';

// dockerode's BuildKit sessions and its own ssh client, and pino's worker threads, are large and never used.
const withoutUnusedParts = {
  name: 'without-unused-parts',
  setup(bundle) {
    bundle.onResolve({ filter: /^(@grpc\/.*|protobufjs|ssh2|thread-stream)$/ }, ({ path }) => ({
      path,
      namespace: 'unused',
    }));
    bundle.onLoad({ filter: /./, namespace: 'unused' }, () => ({ contents: 'module.exports = {};' }));
  },
};

rmSync('dist', { recursive: true, force: true });
const { metafile } = await build({
  metafile: true,
  entryPoints: { synobuild: 'src/cli/main.ts' },
  outdir: 'dist',
  bundle: true,
  // Large, and needed only to draw and to sign.
  external: ['@dagrejs/dagre', 'openpgp'],
  // Its default build loads its parts in a way that cannot be bundled.
  alias: { 'jsonc-parser': 'jsonc-parser/lib/esm/main.js' },
  plugins: [withoutUnusedParts],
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
const bundled = new Set(
  Object.keys(metafile.inputs).flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []),
);
const licences = [...bundled].sort().flatMap((folder) =>
  readdirSync(folder)
    .filter((name) => /^(licen[sc]e|notice)/i.test(name))
    .map((name) => `${folder}\n\n${readFileSync(`${folder}/${name}`, 'utf8')}`),
);
writeFileSync('dist/licences.txt', licences.join('\n\n'));
for (const job of ['catalog', 'code']) {
  execFileSync(process.execPath, ['tools/warm-up.cjs', job], { stdio: ['ignore', 'ignore', 'pipe'] });
}
