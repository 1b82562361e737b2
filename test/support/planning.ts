import { loadCatalog } from '../../src/catalog/load';
import { resolveGraph } from '../../src/plan/graph';
import { planSteps } from '../../src/plan/steps';
import { parseDepends } from '../../src/project/depends';

/** Plans projects that exist only in memory. Each is `{ needs, refers, content, install, unshared, mentions }`. */
export async function planOf(
  projects,
  { roots = ['app'], platforms = ['avoton'], dsm = '7.2', placement = {}, ...inputs } = {},
) {
  const catalog = await loadCatalog();
  const projectOf = (name) => ({ name, folder: name, suffix: '' });
  const dependsOf = ({ needs = [], refers = [] }) =>
    `[BuildDependent]\n${needs.join('\n')}\n[ReferenceOnly]\n${refers.join('\n')}`;
  const workspace = {
    find: projectOf,
    isBuildable: () => true,
    folderNames: () => new Set(Object.keys(projects)),
    depends: ({ name }) => parseDepends(dependsOf(projects[name]), 'depends', new Set()),
  };
  const sources = Object.entries(projects).map(([name, { content = '', install, mentions = [] }]) => {
    const snapshot = { entries: [], digest: content, mentions: new Map(mentions.map((word) => [word, ['Makefile']])) };
    return [name, { project: projectOf(name), snapshot, scripts: { build: 'build', install }, hooks: [] }];
  });
  const targets = catalog.targets.filter(
    (one) => one.dsm === dsm && (platforms === 'all' || platforms.includes(one.platform)),
  );
  const each = (valueOf) => new Map(Object.keys(projects).map((name) => [name, valueOf(name)]));
  const inputsOf = (target) => {
    const toolchain = target.compiler.triple;
    const side = {
      target,
      toolchain,
      placements: each(() => ({ environment: toolchain, variables: {}, ...placement })),
    };
    const graph = resolveGraph({ catalog, projects: workspace, target, roots, depth: Infinity });
    return { graph, own: side, shared: side, unshared: each((name) => projects[name].unshared) };
  };
  return planSteps({
    catalog,
    targets: targets.map(inputsOf),
    sources: new Map(sources),
    recipe: 'recipe',
    epoch: 0,
    offline: false,
    packages: 'release',
    ...inputs,
  });
}

export const titleOf = ({ source, phase }) => `${source.project.name}:${phase}`;
