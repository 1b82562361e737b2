/** What one run tells the next of a project on a target. */
export interface PastCell {
  project: string;
  dsm: string;
  platform: string;
  /** How its steps ended. Lint has no part in it. */
  status: 'built' | 'cached' | 'failed' | 'cancelled' | 'skipped';
  /** DSM will refuse its package, or cannot run it. It is `failed` where that fails the run. */
  lint?: 'refused' | 'failed';
  /** Of the run that gave this result. */
  startedAt: string;
}

type Result = Omit<PastCell, 'startedAt'>;

export function cellName({ project, dsm, platform }: Pick<PastCell, 'project' | 'dsm' | 'platform'>): string {
  return [project, dsm, platform].join('/');
}

/** How a cell counts, in every report. */
export function verdictOf({ status, lint }: Result): 'passed' | 'failed' | 'cancelled' | 'skipped' {
  if (status !== 'built' && status !== 'cached') return status;
  return lint === 'failed' ? 'failed' : 'passed';
}

export function changeSince(before: Result | undefined, now: Result): 'broke' | 'mended' | undefined {
  const change = `${before && verdictOf(before)} ${verdictOf(now)}`;
  return change === 'passed failed' ? 'broke' : change === 'failed passed' ? 'mended' : undefined;
}

export function pastCell({ project, dsm, platform, status, lint }: Result, startedAt: string): PastCell {
  return { project, dsm, platform, status, lint, startedAt };
}

/** By name. A manifest of an earlier release has only its cells. */
export function historyOf(manifest: unknown): Map<string, PastCell> {
  type Manifest = { cells?: unknown; history?: unknown; startedAt?: string };
  const { cells, history = cells, startedAt = '' } = (manifest ?? {}) as Manifest;
  const past = (Array.isArray(history) ? history.filter(Boolean) : []) as (Result & Partial<PastCell>)[];
  return new Map(past.map((cell) => [cellName(cell), pastCell(cell, cell.startedAt ?? startedAt)]));
}
