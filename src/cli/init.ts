import { chmodSync, existsSync, mkdirSync, readFileSync, rmSync, symlinkSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { Option, type Command } from 'commander';
import { assetPath } from '../core/assets';
import { usageFault } from '../core/diagnostic';
import { plural, shellWord } from '../core/text';
import { printAnswer } from '../report/output';
import { displayPath } from '../report/style';
import { listFolder } from '../store/store';
import { findWorkspace, isFolder, startFolder } from '../workspace/locate';
import { TEMPLATE_PROJECT_NAME, TEMPLATES, writeTemplate, type TemplateName } from '../workspace/templates';
import { DROP_INS } from './drop-in/names';
import { withExamples, type CommonFlags } from './options';
import { openSession } from './session';

/** A link to this installation, for when PATH has none, as under sudo. It also marks the folder as ours. */
const LINK = '.synobuild';

interface InitFlags extends CommonFlags {
  toolkit?: boolean;
  template: TemplateName;
}

function initProject(name: string | undefined, flags: InitFlags): void {
  if (name === undefined)
    throw usageFault('usage', 'init needs to know what to lay out', { hint: 'Name a new project, or pass --toolkit.' });
  if (!TEMPLATE_PROJECT_NAME.test(name) || name.includes('-virtual-')) {
    throw usageFault('bad-name', `"${name}" cannot name a new project`, {
      hint: 'Start with a letter, and use up to 40 letters, digits, "_" and "-", without "-virtual-".',
    });
  }
  const start = startFolder(flags.C ?? '.');
  const folder = join(findWorkspace(start)?.sourceFolder ?? start, name);
  if (existsSync(folder) && (!isFolder(folder) || listFolder(folder).length > 0)) {
    throw usageFault('exists', `${folder} is already there`, { hint: 'Choose another name.' });
  }
  const files = writeTemplate(flags.template, name, folder);
  const deploy =
    flags.template === 'kernel-module' ? '  synobuild env deploy --toolchain synology -p avoton -v 6.2\n' : '';
  const text = `Wrote ${plural(files.length, 'file')} to ${displayPath(folder)}. Next:\n${deploy}  synobuild -C ${shellWord(displayPath(folder))} -p avoton\n`;
  printAnswer({ json: { files }, text }, flags.json);
}

async function initToolkit(flags: InitFlags): Promise<void> {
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
    .description('write a new project, or lay out the drop-in commands')
    .argument('[name]', 'of the new project, which goes into source/ if the workspace has that')
    .addOption(new Option('--template <name>', 'what kind of project').choices(Object.keys(TEMPLATES)).default('c'))
    .option('--toolkit', "pkgscripts/ and pkgscripts-ng/, with commands that stand in for Synology's")
    .action((name: string | undefined) => {
      const flags = command.optsWithGlobals<InitFlags>();
      if (flags.toolkit && name)
        throw usageFault('usage', '--toolkit takes no name', { hint: 'Run init once for each.' });
      return flags.toolkit ? initToolkit(flags) : initProject(name, flags);
    });
  withExamples(command, 'init hello --template web', 'init --toolkit');
}
