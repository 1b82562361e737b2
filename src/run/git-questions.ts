import { error } from '../diagnostics/diagnostic';
import { sourcesPresent, type Step } from '../plan/steps';
import type { Failure } from './verdict/judge';

/**
 * The failure of a step that asked git in vain, if the host has the repository. `asked` is from docker/step/git/bin/git:
 * names of projects, with a slash after one that looks like upstream's release, to which only its own repository matters.
 */
export function missedRepository(step: Step, asked: readonly string[] = [], seen?: Failure): Failure | undefined {
  const name = (asked.length > 0 ? sourcesPresent(step) : []).find(
    ({ project, withheld }) =>
      (withheld && asked.includes(project.name)) || (withheld === 'own' && asked.includes(`${project.name}/`)),
  )?.project.name;
  if (name === undefined) return undefined;
  const hint = `To give it the repository, put this into synobuild.yaml: projects: { ${JSON.stringify(name)}: { git: true } }\nIf it is meant to do without, write false.`;
  const diagnostic = error('no-repository', `The step asked git about ${name}, and was not given its repository`, {
    hint,
  });
  return { excerpt: [], ...seen, diagnostic: { ...seen?.diagnostic, ...diagnostic } };
}
