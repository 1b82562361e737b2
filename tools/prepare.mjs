// npm runs this to pack or install a checkout, and does not always install the build tools first.
import { execFileSync } from 'node:child_process';
import { existsSync } from 'node:fs';

if (!existsSync('node_modules/esbuild')) {
  // For a git address, npm would go on to link the command to a temporary clone, and then delete that clone.
  if (process.env.npm_config_global === 'true') {
    console.error('npm cannot build synobuild during a global install. Pack it first:');
    console.error('  npm install --global "./$(npm pack --silent FOLDER_OR_GIT_ADDRESS)"');
    process.exit(1);
  }
  // Standard output is left to the name of the tarball. The flags of the outer command reach this one as variables.
  execFileSync('npm', ['ci', '--ignore-scripts', '--include=dev', '--dry-run=false'], { stdio: ['ignore', 2, 2] });
}
await import('./bundle.mjs');
