import { namesOf } from '../catalog/select';
import type { Target } from '../catalog/target';
import type { Place } from '../diagnostics/diagnostic';
import type { Depends, Entry, Section, SectionKind } from '../project/depends';

/** `build`: built first. `order`: first if it is built anyway. `reference`: its sources are present. `library`: a provider's. */
export type EdgeKind = 'build' | 'order' | 'reference' | 'library';

/** Whether it leads to something that is built first. */
export function isOrdering(kind: EdgeKind): boolean {
  return kind === 'build' || kind === 'order';
}

export interface Edge extends Required<Pick<Place, 'file' | 'line'>> {
  from: string;
  to: string;
  kind: EdgeKind;
  /** What the provider offers for it. */
  library?: string;
  sectionKind: SectionKind;
  /** As in the file, such as BuildDependent:6281,alpine. */
  section: string;
}

const EDGE_KINDS: Partial<Record<SectionKind, EdgeKind>> = {
  BuildDependent: 'build',
  PackagePacking: 'build',
  'BuildDependent-Tag': 'order',
  'PackagePacking-Tag': 'order',
  ReferenceOnly: 'reference',
  'ReferenceOnly-Tag': 'reference',
};

/** Sections that only the toolkits of DSM 4 and 5 know. */
export function isOldSection(kind: SectionKind): boolean {
  return kind.startsWith('PackagePacking') || kind === 'BuildDependent-Bug';
}

export function appliesTo(word: string, target: Target): boolean {
  return word === target.platform || word === target.family || word === 'all' || namesOf(target).includes(word);
}

/** The sections that count on a target. Those that name it replace the plain ones of their kind. */
export function sectionsFor(depends: Depends, target: Target): Section[] {
  if (!depends.sections.some(({ platforms }) => platforms)) return depends.sections;
  const named = depends.sections.filter((section) => section.platforms?.some((word) => appliesTo(word, target)));
  return depends.sections.filter((section) =>
    section.platforms ? named.includes(section) : !named.some((other) => other.kind === section.kind),
  );
}

function makeEdge(from: string, to: string, kind: EdgeKind, file: string, section: Section, entry: Entry): Edge {
  const label = section.platforms ? `${section.name}:${section.platforms.join(',')}` : section.name;
  return { from, to, kind, sectionKind: section.name as SectionKind, section: label, file, line: entry.line };
}

export function edgesOf(from: string, file: string, section: Section): Edge[] {
  const kind = section.kind && EDGE_KINDS[section.kind];
  return kind ? section.entries.map((entry) => makeEdge(from, entry.name, kind, file, section, entry)) : [];
}

/** [BuildDependent-Bug] restates what other projects depend on. */
export function overridesOf(file: string, section: Section): [project: string, edges: Edge[]][] {
  return section.entries.map((entry) => {
    const needs = entry.value?.split(' ').filter(Boolean) ?? [];
    return [entry.name, needs.map((to) => makeEdge(entry.name, to, 'build', file, section, entry))];
  });
}
