// Loads the bundle quickly: a run with nothing to do spends most of its time starting.
const { existsSync, readFileSync } = require('node:fs');
const { join } = require('node:path');
const { Script } = require('node:vm');

const DIST = join(__dirname, '..', 'dist');
/** Slow to load, and of no use to most runs. */
const ON_FIRST_USE =
  /^node:(child_process|crypto|https?|net|tls|v8|os|readline|zlib|stream|(fs|stream|timers)\/promises)$/;

function lazyRequire(name) {
  return ON_FIRST_USE.test(name) ? new Proxy({}, { get: (_, key) => require(name)[key] }) : require(name);
}

function load() {
  const [filename, codeCache] = [join(DIST, 'synobuild.js'), join(DIST, 'synobuild.v8')];
  // V8 ignores a cache that another version of it made.
  const cachedData = existsSync(codeCache) ? readFileSync(codeCache) : undefined;
  const script = new Script(readFileSync(filename, 'latin1'), { filename, cachedData });
  const bundle = {};
  script.runInThisContext()(bundle, lazyRequire, DIST);
  return { exports: bundle.exports, script, codeCache };
}

module.exports = { load };
