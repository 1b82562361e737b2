import * as yaml from 'yaml';

const MOST_ALIASES = 10_000;
const MOST_VALUES = 1_000_000;
const MOST_LEVELS = 100;

export interface AliasFault {
  message: string;
  hint: string;
  offset: number;
}

/** Finds the first alias that cannot be resolved, or with which the document would grow beyond the limits. */
export function findAliasFault(document: yaml.Document): AliasFault | undefined {
  // An anchor's size is known once its node has ended, so an alias inside that node finds Infinity.
  const sizes = new Map<string, { size: number; levels: number }>();
  let [aliases, values, level, deepest] = [0, 0, 0, 0];

  const follow = ({ source, range }: yaml.Alias): AliasFault | undefined => {
    const fault = (message: string, hint: string): AliasFault => ({ message, hint, offset: range?.[0] ?? 0 });
    const { size, levels = 0 } = sizes.get(source) ?? {};
    if (size === undefined) return fault(`No anchor &${source} comes before *${source}`, 'Add it, or quote the value.');
    if (size === Infinity) return fault(`*${source} is inside the value that it stands for`, 'Remove the alias.');
    values += size;
    deepest = Math.max(deepest, level + levels);
    if (deepest > MOST_LEVELS)
      return fault(`Aliases nest values more than ${MOST_LEVELS} levels deep`, 'Nest fewer aliases.');
    if (++aliases > MOST_ALIASES) return fault('The file has more than 10,000 aliases', 'Use fewer.');
    return values > MOST_VALUES ? fault('Aliases make more than a million values', 'Nest fewer aliases.') : undefined;
  };

  const walk = (node: unknown): AliasFault | undefined => {
    if (yaml.isAlias(node)) return follow(node);
    if (yaml.isPair(node)) return walk(node.key) ?? walk(node.value);
    const [before, anchored] = [values++, { size: Infinity, levels: 0 }];
    const outside = deepest;
    deepest = ++level;
    if (yaml.isNode(node) && node.anchor) sizes.set(node.anchor, anchored);
    for (const item of yaml.isCollection(node) ? node.items : []) {
      const fault = walk(item);
      if (fault) return fault;
    }
    Object.assign(anchored, { size: values - before, levels: deepest - --level });
    deepest = Math.max(deepest, outside);
    return undefined;
  };

  return walk(document.contents);
}
