import type { TargetSet } from '../../plan/overview';
import { sidesOf } from './diff';
import { targetLabels, type GraphView } from './labels';

export function graphDocument(view: GraphView): object {
  const labels = targetLabels(view.targets);
  const named = (set: TargetSet): string[] => set.flatMap((index) => labels[index] ?? []);
  const { projects, seconds, guessed } = view.criticalPath;
  return {
    targets: view.targets.map(({ dsm, platform }) => ({ dsm, platform })),
    roots: view.roots,
    nodes: [...view.nodes.values()].map((node) => ({
      name: node.name,
      platforms: named(node.present),
      builtOn: named(node.built),
      seconds: node.seconds ?? null,
      library: node.library,
    })),
    edges: view.edges.map(({ from, to, kind, targets, declarations }) => ({
      from,
      to,
      kind,
      platforms: named(targets),
      declarations: declarations.map(({ edge: { file, line, section } }) => ({ file, line, section })),
    })),
    stages: view.stages,
    criticalPath: { projects, seconds: seconds ?? null, guessed },
    ...(view.diff && {
      diff: sidesOf(view).map((side) => ({
        ...side,
        edges: side.edges.map(({ from, to, kind }) => ({ from, to, kind })),
      })),
    }),
  };
}
