import type { Target } from '../../catalog/target';
import type { WhyAnswer } from '../../operations/graphs/why';
import type { DependencyPath } from '../../plan/paths';
import type { Answer } from '../output';
import { displayPath, printable } from '../style';
import { KIND_NOTES, listed, targetLabels, whereLabel } from './labels';

function renderPath({ edges, targets }: DependencyPath, all: readonly Target[]): string {
  const where = whereLabel(all, targets);
  const names = [edges[0]?.from, ...edges.map(({ to }) => to)].join(' -> ');
  const lines = edges.map(({ from, to, kind, file, line, section }) => {
    const note = KIND_NOTES[kind] && ` (${KIND_NOTES[kind]})`;
    return `  ${displayPath(file)}:${line}: ${from} -> ${to}${note}, in [${section}]\n`;
  });
  return `${names}${where && `  (${where})`}\n${lines.join('')}`;
}

function renderAnswer({ project, dependency, targets, elsewhere, paths, total, complete }: WhyAnswer): string {
  if (paths.length === 0) {
    const versions = [...new Set(targets.map(({ dsm }) => dsm))].join(', ');
    const other = elsewhere.length > 0 ? ` It does on ${targetLabels(elsewhere).join(', ')}.` : '';
    return `${project} does not depend on ${dependency} on DSM ${versions} for ${listed(targetLabels(targets), 4)}.${other}\n`;
  }
  const digits = String(total);
  const count = digits.length > 15 ? `more than 10^${digits.length - 1}` : digits;
  const rest = complete ? '' : `\nThese are ${paths.length} of ${count} paths. --max-paths lists more.\n`;
  return paths.map((path) => renderPath(path, targets)).join('\n') + rest;
}

export function pathListing(answer: WhyAnswer): Answer {
  const { project, dependency, complete, total } = answer;
  const paths = answer.paths.map(({ edges, targets }) => ({
    platforms: targetLabels(targets, answer.targets),
    edges: edges.map(({ from, to, kind, file, line, section }) => ({ from, to, kind, file, line, section })),
  }));
  const json = { project, dependency, paths, complete, total: String(total) };
  return { json, text: printable(renderAnswer(answer)) };
}
