import { readFileSync } from 'node:fs';
import { relative } from 'node:path';
import { assetPath } from '../../support/assets';
import type { CriticalPath } from '../../plan/overview';
import { markupText, scriptJson } from '../markup';
import { criticalTitle, nodeNote, scopeTitle, targetLabels, type GraphView } from './labels';
import { legendOf, renderSvg } from './svg';

/** What page.js reads. Projects are given by their index. */
function pageData(view: GraphView): object {
  const indexes = new Map([...view.nodes.keys()].map((name, index) => [name, index]));
  const critical = (path: CriticalPath): object => ({
    title: criticalTitle(path),
    nodes: path.projects.map((name) => indexes.get(name)),
  });
  return {
    diff: view.diff,
    targets: targetLabels(view.targets),
    nodes: [...view.nodes.values()].map((node) => ({ name: node.name, note: nodeNote(node), targets: node.present })),
    edges: view.edges.map(({ from, to, kind, targets, declarations }) => ({
      from: indexes.get(from),
      to: indexes.get(to),
      kind,
      targets,
      lines: declarations.map(({ edge, targets: on }) => ({
        place: `${relative(view.root, edge.file)}:${edge.line}`,
        section: edge.section,
        targets: on,
      })),
    })),
    criticalPath: critical(view.criticalPath),
    criticalPaths: view.criticalPaths.map(critical),
  };
}

/** One file that loads nothing else. */
export async function renderHtml(view: GraphView): Promise<string> {
  const asset = (name: string): string => readFileSync(assetPath('src/report/graph', name), 'utf8');
  const parts: Record<string, string> = {
    scope: markupText(scopeTitle(view)),
    legend: markupText(view.diff ? legendOf(view) : 'Orange: critical path. Dashed: reference only, or a library.'),
    style: `<style>${asset('page.css')}</style>`,
    drawing: await renderSvg(view, false),
    data: `<script id="data" type="application/json">${scriptJson(pageData(view))}</script>`,
    script: `<script type="module">${asset('page.js')}</script>`,
  };
  return asset('page.html').replace(/\{\{(\w+)\}\}/g, (_, name: string) => parts[name] ?? '');
}
