import type { Context, Use } from './provider';

/** A project's own items after those of all that it needs. It counts on being called for those projects first. */
export function withNeeds<Item>({ source, graph }: Use, context: Context, key: string, own: readonly Item[]): Item[] {
  const { target, nodes } = graph;
  const found = context.once(`${key}/${target.platform}/${target.dsm}`, () => new Map<string, Item[]>());
  const below = nodes.get(source.project.name)?.needs.flatMap(({ to }) => found.get(to) ?? []) ?? [];
  const all = [...new Set([...below, ...own])];
  if (all.length > 0) found.set(source.project.name, all);
  return all;
}
