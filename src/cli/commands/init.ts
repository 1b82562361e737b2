import { Option, type Command } from 'commander';
import { usageFault } from '../../diagnostics/diagnostic';
import { printAnswer } from '../../report/output';
import { displayPath } from '../../report/style';
import { createProject } from '../../scaffold/new-project';
import { TEMPLATES, type TemplateName } from '../../scaffold/templates';
import { createToolkitFolders } from '../../scaffold/toolkit-folders';
import { plural, shellWord } from '../../text/text';
import type { CommonFlags } from '../flags';
import { withExamples } from '../options';

interface InitFlags extends CommonFlags {
  toolkit?: boolean;
  template: TemplateName;
}

function initProject(name: string | undefined, flags: InitFlags): void {
  if (name === undefined)
    throw usageFault('usage', 'init needs to know what to lay out', { hint: 'Name a new project, or pass --toolkit.' });
  const { folder, files } = createProject(flags.C ?? '.', name, flags.template);
  const deploy =
    flags.template === 'kernel-module' ? '  synobuild env deploy --toolchain synology -p avoton -v 6.2\n' : '';
  const text = `Wrote ${plural(files.length, 'file')} to ${displayPath(folder)}. Next:\n${deploy}  synobuild -C ${shellWord(displayPath(folder))} -p avoton\n`;
  printAnswer({ json: { files }, text }, flags.json);
}

function initToolkit(flags: InitFlags): void {
  const files = createToolkitFolders(flags.C ?? '.');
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
