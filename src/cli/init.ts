import { chmodSync, existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import type { Command } from 'commander';
import { assetPath } from '../core/assets';
import { usageFault } from '../core/diagnostic';
import { printAnswer } from '../report/output';
import { displayPath } from '../report/style';
import { listFolder } from '../store/store';
import { DROP_INS } from './drop-in/names';
import { withExamples, type CommonFlags } from './options';
import { openSession } from './session';

/** A link to this installation, for when PATH has none, as under sudo. It also marks the folder as ours. */
const LINK = '.synobuild';

async function init(flags: CommonFlags & { toolkit?: boolean }): Promise<void> {
  if (!flags.toolkit) throw usageFault('usage', 'init needs to know what to lay out', { hint: 'Pass --toolkit.' });
  const { root } = await openSession(flags);
  const folders = ['pkgscripts', 'pkgscripts-ng'].map((name) => join(root, name));
  const stub = readFileSync(assetPath('host', 'drop-in'), 'utf8');
  for (const folder of folders) {
    const ours =
      existsSync(join(folder, 'EnvDeploy')) &&
      readFileSync(join(folder, 'EnvDeploy'), 'utf8').includes('SYNOBUILD_TOP');
    if (ours || listFolder(folder).length === 0) continue;
    throw usageFault('exists', `${folder} already holds other files`, { hint: 'Move it away, then run this again.' });
  }
  mkdirSync(join(root, 'source'), { recursive: true });
  for (const folder of folders) {
    mkdirSync(folder, { recursive: true });
    for (const name of DROP_INS) {
      writeFileSync(join(folder, name), stub);
      chmodSync(join(folder, name), 0o755);
    }
    rmSync(join(folder, LINK), { force: true });
    symlinkSync(assetPath('bin', 'synobuild'), join(folder, LINK));
    writeFileSync(join(folder, '.gitignore'), `${LINK}\n`);
  }
  const files = folders.flatMap((folder) => DROP_INS.map((name) => join(folder, name)));
  printAnswer({ json: { files }, text: files.map((file) => `${displayPath(file)}\n`).join('') }, flags.json);
}

export function addInitCommand(program: Command): void {
  const command = program
    .command('init')
    .description('lay out files in a workspace')
    .option('--toolkit', "pkgscripts/ and pkgscripts-ng/, with commands that stand in for Synology's");
  withExamples(
    command.action(() => init(command.optsWithGlobals())),
    'init --toolkit',
  );
}
