import { renderDot, renderMermaid } from './diagram-languages';
import { renderDiff } from './diff';
import { renderHtml } from './html';
import type { GraphView } from './labels';
import { renderSvg } from './svg';
import { renderTree } from './tree';

export const GRAPH_FORMATS = ['tree', 'dot', 'mermaid', 'json', 'svg', 'html'] as const;
export type GraphFormat = (typeof GRAPH_FORMATS)[number];

/** Every format but `json`, which is printed as all JSON answers are. */
export function renderGraph(view: GraphView, format: GraphFormat): string | Promise<string> {
  if (format === 'dot') return renderDot(view);
  if (format === 'mermaid') return renderMermaid(view);
  if (format === 'svg') return renderSvg(view);
  if (format === 'html') return renderHtml(view);
  return view.diff ? renderDiff(view) : renderTree(view);
}
