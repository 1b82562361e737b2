// npm runs this to pack or install a checkout, and does not always install the build tools first.
import { execFileSync } from 'node:child_process';
import { existsSync, lstatSync, mkdirSync, realpathSync, rmSync } from 'node:fs';
import { join } from 'node:path';

/**
 * For a git address, npm runs an inner install in a temporary clone. That one inherits --global, and so links the
 * clone where the package belongs. The outer install would unpack through that link, and then delete the clone.
 */
function replaceLinkToTemporaryClone({ npm_config_global_prefix: prefix, _PACOTE_NO_PREPARE_: inClone }) {
  if (!prefix || !inClone) return;
  const place = join(prefix, process.platform === 'win32' ? '' : 'lib', 'node_modules', 'synobuild');
  if (!lstatSync(place, { throwIfNoEntry: false })?.isSymbolicLink() || !existsSync(place)) return;
  if (realpathSync(place) !== realpathSync('.')) return;
  rmSync(place);
  mkdirSync(place);
}

if (!existsSync('node_modules/esbuild')) {
  // The flags of the outer command reach this one as variables. Standard output is left to the name of the tarball.
  const here = ['--global=false', '--location=project', '--prefix', '.', '--dry-run=false'];
  execFileSync('npm', ['ci', ...here, '--ignore-scripts', '--include=dev'], { stdio: ['ignore', 2, 2] });
}
await import('./build.mjs');
replaceLinkToTemporaryClone(process.env);
