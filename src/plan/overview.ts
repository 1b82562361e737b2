import type { Target } from '../catalog/target';
import { remember } from '../support/memo';
import { compareText, sortedUnique } from '../support/order';
import { isOrdering, type Edge, type EdgeKind } from './edges';
import { leavesOf, type Graph } from './graph';
import { orderFrom } from './order';

/** Indexes into the overview's targets, ascending. */
export type TargetSet = number[];

export interface OverviewNode {
  name: string;
  /** Where it is built or referred to. */
  present: TargetSet;
  built: TargetSet;
  /** Projects of one stage need nothing of each other. Counted from 0. */
  stage: number;
  seconds?: number;
  /** The library that the name stands for, if it is no project. */
  library?: string;
}

export interface OverviewEdge {
  from: string;
  to: string;
  kind: EdgeKind;
  targets: TargetSet;
  /** The lines that state it, each with where it does so. */
  declarations: { edge: Edge; targets: TargetSet }[];
}

export interface CriticalPath {
  /** First built first. */
  projects: string[];
  /** Absent when none of the graph's projects was ever built. Then it is the longest chain. */
  seconds?: number;
  /** Those of its projects that were never built, and are guessed at the others' mean. */
  guessed: string[];
}

/** The graphs of several targets, laid over each other. */
export interface Overview {
  targets: Target[];
  roots: string[];
  /** In build order. */
  nodes: Map<string, OverviewNode>;
  edgesFrom: Map<string, OverviewEdge[]>;
  edges: OverviewEdge[];
  stages: string[][];
  /** One for each target. */
  criticalPaths: CriticalPath[];
  /** The longest of them. */
  criticalPath: CriticalPath;
}

export type SecondsOf = (project: string, graph: Graph) => number | undefined;

/** One order that suits every graph, unless two of them contradict each other. */
export function combinedOrder(graphs: readonly Graph[]): string[] {
  if (graphs.length === 1) return graphs[0]?.order ?? [];
  const needsOf = (name: string): Edge[] =>
    graphs.flatMap((graph) => graph.nodes.get(name)?.needs ?? []).sort((a, b) => compareText(a.to, b.to));
  return orderFrom(new Set(graphs.flatMap((graph) => graph.roots)), needsOf).order;
}

function criticalPathOf(graph: Graph, secondsOf: SecondsOf): CriticalPath {
  const timed = new Map(graph.order.map((name) => [name, secondsOf(name, graph)]));
  const known = [...timed.values()].filter((seconds) => seconds !== undefined);
  const guess = known.length > 0 ? known.reduce((sum, seconds) => sum + seconds) / known.length : 1;
  interface Chain {
    name: string;
    total: number;
    before?: Chain;
  }
  const longer = (a: Chain | undefined, b: Chain | undefined): Chain | undefined =>
    b && (!a || b.total > a.total) ? b : a;
  const chains = new Map<string, Chain>();
  for (const name of graph.order) {
    const needs = graph.nodes.get(name)?.needs ?? [];
    const before = needs.map((edge) => chains.get(edge.to)).reduce(longer, undefined);
    chains.set(name, { name, before, total: (before?.total ?? 0) + Math.max(timed.get(name) ?? guess, 0.001) });
  }
  const last = [...chains.values()].reduce(longer, undefined);
  const projects: string[] = [];
  for (let chain = last; chain; chain = chain.before) projects.push(chain.name);
  projects.reverse();
  if (known.length === 0) return { projects, guessed: [] };
  const guessed = projects.filter((name) => timed.get(name) === undefined);
  return { projects, seconds: Math.round((last?.total ?? 0) * 1000) / 1000, guessed };
}

export function overviewOf(graphs: readonly Graph[], secondsOf: SecondsOf): Overview {
  const order = combinedOrder(graphs);
  const references = graphs.flatMap((graph) => [...graph.nodes.values()].flatMap(leavesOf));
  const isBuilt = new Set(order);
  const names = [...sortedUnique(references.map((edge) => edge.to)).filter((name) => !isBuilt.has(name)), ...order];
  const nodes = new Map<string, OverviewNode>(names.map((name) => [name, { name, present: [], built: [], stage: 0 }]));
  const edgesFrom = new Map<string, OverviewEdge[]>();

  for (const node of nodes.values()) {
    const merged = new Map<string, OverviewEdge>();
    graphs.forEach((graph, index) => {
      const own = graph.nodes.get(node.name);
      if (!own) return;
      node.built.push(index);
      const seconds = secondsOf(node.name, graph);
      if (seconds !== undefined) node.seconds = Math.max(node.seconds ?? 0, seconds);
      for (const edge of [...own.needs, ...leavesOf(own)]) {
        const { from, to, kind } = edge;
        const known = remember(merged, `${to}/${kind}`, () => ({ from, to, kind, targets: [], declarations: [] }));
        known.targets.push(index);
        const declared = known.declarations.find((one) => one.edge.line === edge.line && one.edge.file === edge.file);
        if (declared) declared.targets.push(index);
        else known.declarations.push({ edge, targets: [index] });
      }
    });
    const edges = [...merged.values()].sort((a, b) => compareText(a.to, b.to) || compareText(a.kind, b.kind));
    edgesFrom.set(node.name, edges);
    for (const { to, kind } of edges) {
      if (isOrdering(kind)) node.stage = Math.max(node.stage, (nodes.get(to)?.stage ?? 0) + 1);
    }
  }

  const edges = [...edgesFrom.values()].flat();
  const stages: string[][] = [];
  for (const node of nodes.values()) {
    node.present = node.built;
    if (node.built.length > 0) (stages[node.stage] ??= []).push(node.name);
  }
  for (const { to, kind, targets, declarations } of edges) {
    const node = nodes.get(to);
    if (node && kind === 'library') node.library = declarations[0]?.edge.library;
    if (node && !isOrdering(kind)) node.present = [...new Set([...node.present, ...targets])].sort((a, b) => a - b);
  }
  const criticalPaths = graphs.map((graph) => criticalPathOf(graph, secondsOf));
  const length = (path: CriticalPath): number => path.seconds ?? path.projects.length;
  return {
    targets: graphs.map((graph) => graph.target),
    roots: sortedUnique(graphs.flatMap((graph) => graph.roots)),
    nodes,
    edgesFrom,
    edges,
    stages: stages.filter(Boolean).map((stage) => stage.sort(compareText)),
    criticalPaths,
    criticalPath: [...criticalPaths].sort((a, b) => length(b) - length(a))[0] ?? { projects: [], guessed: [] },
  };
}
