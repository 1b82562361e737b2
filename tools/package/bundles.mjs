// The command line and the API, each as one file, so that a start reads little.
import { build } from 'esbuild';
import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createRequire } from 'node:module';

const STAND_INS = [
  // dockerode's BuildKit sessions and its own ssh client, and pino's worker threads, are large and never used.
  [/^(@grpc\/.*|protobufjs|ssh2|thread-stream)$/, 'module.exports = {};'],
  // proper-lockfile's helpers would install signal handlers and patch fs in the program that imports us.
  [/^signal-exit$/, "module.exports = (listener) => process.on('exit', listener);"],
  [/^graceful-fs$/, "module.exports = Object.create(require('node:fs'));"],
];

const standIns = {
  name: 'stand-ins',
  setup(bundle) {
    for (const [filter, contents] of STAND_INS)
      bundle.onResolve({ filter }, ({ path }) => ({ path, namespace: 'stand-in', pluginData: contents }));
    bundle.onLoad({ filter: /./, namespace: 'stand-in' }, ({ pluginData }) => ({ contents: pluginData }));
  },
};

const COMMON = {
  metafile: true,
  outdir: 'dist',
  bundle: true,
  // Needed only to draw, to sign and to serve, so they are installed beside it. All others are compiled in.
  external: Object.keys(JSON.parse(readFileSync('package.json', 'utf8')).dependencies),
  // Its default build loads its parts in a way that cannot be bundled.
  alias: { 'jsonc-parser': 'jsonc-parser/lib/esm/main.js' },
  plugins: [standIns],
  platform: 'node',
  target: 'node20',
  format: 'cjs',
  // bin/load.cjs runs its bundle as a plain script, which cannot import.
  supported: { 'dynamic-import': false },
  minifyWhitespace: true,
  minifySyntax: true,
  lineLimit: 200,
  logLevel: 'warning',
};

function writeLicences(inputs) {
  const bundled = new Set(inputs.flatMap((path) => /^.*node_modules\/(@[^/]+\/)?[^/]+/.exec(path)?.[0] ?? []));
  const licences = [...bundled].sort().flatMap((folder) =>
    readdirSync(folder)
      .filter((name) => /^(licen[sc]e|notice)/i.test(name))
      .map((name) => `${folder}\n\n${readFileSync(`${folder}/${name}`, 'utf8')}`),
  );
  writeFileSync('dist/licences.txt', licences.join('\n\n'));
}

/** Node guesses the names that `import` gets from a file's text, and in the bundle it would find its libraries' too. */
function writeApiEntry() {
  const names = Object.keys(createRequire(import.meta.url)('../../dist/engine.js'));
  const lines = names.map((name) => `exports.${name} = engine.${name};\n`);
  writeFileSync('dist/api.js', ["const engine = require('./engine.js');\n", ...lines].join(''));
}

/** esbuild leaves other characters in regular expressions. One would double the text's size in memory, and slow its reading. */
function keepToAscii(file) {
  const escaped = (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, '0')}`;
  writeFileSync(file, readFileSync(file, 'utf8').replace(/[\u0080-\uffff]/g, escaped));
}

export async function writeBundles() {
  const [{ metafile }] = await Promise.all([
    build({
      ...COMMON,
      entryPoints: { synobuild: 'src/cli/main.ts' },
      banner: { js: '(function (module, require, __dirname) {' },
      footer: { js: '})' },
    }),
    build({ ...COMMON, entryPoints: { engine: 'src/api/index.ts' } }),
  ]);
  keepToAscii('dist/synobuild.js');
  writeApiEntry();
  writeLicences(Object.keys(metafile.inputs));
}
