import { ACCENT_COLOURS, accents, criticalTitle, edgeLabel, nodeNote, scopeTitle, type GraphView } from './labels';

const MAX_PLATFORMS = 8;

export function renderDot(view: GraphView): string {
  const quote = (text: string): string => `"${text.replace(/["\\]/g, '\\$&').replaceAll('\n', '\\n')}"`;
  const attributes = (values: Record<string, string | false>): string =>
    Object.entries(values)
      .flatMap(([name, value]) =>
        value ? `${name}=${quote(name === 'label' ? value.replaceAll('&', '&amp;') : value)}` : [],
      )
      .join(', ');
  const accent = accents(view);
  const styles = { build: false, order: 'dotted', reference: 'dashed', library: 'dashed' } as const;
  const title = view.diff ? scopeTitle(view) : `${scopeTitle(view)}\nOrange: ${criticalTitle(view.criticalPath)}`;
  const lines = [
    `graph [${attributes({ label: title, rankdir: 'LR' })}]`,
    'node [shape=box]',
    ...[...view.nodes.values()].map((node) => {
      const label = [node.name, nodeNote(node)].filter(Boolean).join('\n');
      const style = node.built.length === 0 && 'dashed';
      return `${quote(node.name)} [${attributes({ label, style, color: ACCENT_COLOURS[accent.node(node)] })}]`;
    }),
    ...view.stages.filter((stage) => stage.length > 1).map((stage) => `{ rank=same; ${stage.map(quote).join('; ')} }`),
    ...view.edges.map((edge) => {
      const label = edgeLabel(view, edge, MAX_PLATFORMS);
      const values = { label, style: styles[edge.kind], color: ACCENT_COLOURS[accent.edge(edge)] };
      return `${quote(edge.from)} -> ${quote(edge.to)} [${attributes(values)}]`;
    }),
  ];
  return `digraph dependencies {\n${lines.map((line) => `  ${line};\n`).join('')}}\n`;
}

export function renderMermaid(view: GraphView): string {
  // Mermaid reads labels as HTML and Markdown, so all but plain characters go as entity codes.
  const quote = (text: string): string => `"${text.replace(/[^\p{L}\p{N} .,()@-]/gu, (c) => `#${c.codePointAt(0)};`)}"`;
  const ids = new Map([...view.nodes.keys()].map((name, index) => [name, `n${index}`]));
  const declare = (name: string): string => {
    const node = view.nodes.get(name);
    const note = node && nodeNote(node);
    return `${ids.get(name)}[${quote(note ? `${name} (${note})` : name)}]`;
  };
  const accent = accents(view);
  const lines = [
    ...[...view.nodes.values()].filter(({ built }) => built.length === 0).map(({ name }) => declare(name)),
    ...view.stages.flatMap((names, index) => [
      `subgraph stage${index + 1}["Stage ${index + 1}"]`,
      ...names.map((name) => `  ${declare(name)}`),
      'end',
    ]),
    ...view.edges.map((edge) => {
      const label = edgeLabel(view, edge, MAX_PLATFORMS).replace(';', ',');
      return `${ids.get(edge.from)} ${edge.kind === 'build' ? '-->' : '-.->'}${label && `|${quote(label)}|`} ${ids.get(edge.to)}`;
    }),
    ...[...view.nodes.values()]
      .filter((node) => accent.node(node) !== 'plain')
      .map((node) => `style ${ids.get(node.name)} stroke:${ACCENT_COLOURS[accent.node(node)]},stroke-width:2px`),
    ...view.edges.flatMap((edge, index) =>
      accent.edge(edge) === 'plain' ? [] : `linkStyle ${index} stroke:${ACCENT_COLOURS[accent.edge(edge)]}`,
    ),
  ];
  return `flowchart LR\n${lines.map((line) => `  ${line}\n`).join('')}`;
}
