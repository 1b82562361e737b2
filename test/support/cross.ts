import { cpSync, mkdirSync, readdirSync, readFileSync, symlinkSync } from 'node:fs';
import { join } from 'node:path';
import { installScript, REPOSITORY, SEED, tempFolder, Workspace } from './workspace';

/** tools/seed-compilers.sh gives these targets Go and Rust. */
export const ARMV5 = ['-p', '6281', '-v', '5.0'];
export const ARMV8 = ['-p', 'rtd1296', '-v', '6.2'];
export const X86_64 = ['-p', 'x64', '-v', '6.0'];

/** Packs what the build left in /tmp/payload, without compression. */
export const INSTALL = installScript('pkg_make_package() { tar -C $1 -cf $2/package.tgz .; }');

export function crossFixtures(runner = 'local') {
  const workspace = new Workspace({}, runner);
  cpSync(join(REPOSITORY, 'test/fixtures/cross'), workspace.path('source'), { recursive: true });
  for (const name of readdirSync(workspace.path('source')))
    if (name.startsWith('with-')) workspace.project(name, { install: INSTALL });
  return workspace;
}

/** Shows a store the seed's parts, so that what it makes stays its own. */
export function lendParts(home = tempFolder()) {
  mkdirSync(join(home, 'parts'), { recursive: true });
  const own = readdirSync(join(home, 'parts'));
  for (const key of readdirSync(join(SEED, 'parts')).filter((name) => !own.includes(name))) {
    const { facts } = JSON.parse(readFileSync(join(SEED, 'parts', key, 'entry.json'), 'utf8'));
    if (!/^(modules|crates) for/.test(facts?.title)) symlinkSync(join(SEED, 'parts', key), join(home, 'parts', key));
  }
  return home;
}
