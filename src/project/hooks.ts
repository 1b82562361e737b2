import type { Generation } from '../catalog/target';
import { parseIni } from '../support/ini';
import { CONF } from './locate';
import { readProjectText } from './project-files';
import type { Project, Projects } from './projects';
import type { Snapshot } from './snapshot';

/** Each counts only where the toolkit runs it, so that one left over from an older DSM does no harm. */
const HOOKS: { kind: string; generations: Generation[]; isProgram: boolean }[] = [
  { kind: 'prebuild', generations: [5], isProgram: true },
  { kind: 'postbuild', generations: [5], isProgram: true },
  { kind: 'collect', generations: [5, 6], isProgram: true },
  { kind: 'customized', generations: [7], isProgram: false },
];

export interface Hook {
  kind: string;
  /** Its name in SynoBuildConf. */
  file: string;
  generations: Generation[];
}

export function findHooks(projects: Projects, project: Project, { entries }: Snapshot): Hook[] {
  return HOOKS.flatMap(({ kind, generations, isProgram }) => {
    const file = projects.confFile(project, kind);
    const entry = file && entries.find(({ path }) => path === `${CONF}/${file}`);
    const counts = file && entry && (!isProgram || entry.type !== 'file' || entry.executable);
    return counts ? [{ kind, file, generations }] : [];
  });
}

/** `pkg_name` in the project's section of SynoBuildConf/settings, which names its folder in result_spk. */
export function resultName(projects: Projects, project: Project): string | undefined {
  const file = projects.confFile(project, 'settings');
  if (!file) return undefined;
  const { sections } = parseIni(readProjectText(project.folder, `${CONF}/${file}`) ?? '');
  const name = sections.findLast((section) => section.name === project.name)?.values.get('pkg_name')?.value;
  return name && !/[/\\\p{Cc}]/u.test(name) ? name : undefined;
}
