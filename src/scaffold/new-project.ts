import { existsSync } from 'node:fs';
import { join } from 'node:path';
import { usageFault } from '../diagnostics/diagnostic';
import { listFolder } from '../store/store';
import { findWorkspace, isFolder, startFolder } from '../project/locate';
import { fillTemplate, starters, TEMPLATE_PROJECT_NAME, templates, writeFiles } from './templates';

/** Writes a project into the source/ of the workspace around `from`, or else into `from`. */
export function createProject(from: string, name: string, template: string): { folder: string; files: string[] } {
  if (!TEMPLATE_PROJECT_NAME.test(name) || name.includes('-virtual-')) {
    throw usageFault('bad-name', `"${name}" cannot name a new project`, {
      hint: 'Start with a letter, and use up to 40 letters, digits, "_" and "-", without "-virtual-".',
    });
  }
  const start = startFolder(from);
  const folder = join(findWorkspace(start)?.sourceFolder ?? start, name);
  if (existsSync(folder) && (!isFolder(folder) || listFolder(folder).length > 0)) {
    throw usageFault('exists', `${folder} is already there`, { hint: 'Choose another name.' });
  }
  const starter = starters().find((one) => one.template === template);
  const blanks = { ...starter?.blanks?.(), NAME: name };
  return { folder, files: writeFiles(fillTemplate(templates()[template] ?? [], blanks), folder) };
}
