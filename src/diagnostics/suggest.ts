import { distance } from 'fastest-levenshtein';

/** Up to three candidates that `typed` may have meant, best first. */
export function nearNames(typed: string, candidates: Iterable<string>): string[] {
  const wanted = typed.toLowerCase();
  const limit = Math.max(wanted.length > 3 ? 2 : 1, Math.floor(wanted.length / 4));
  const scored: [string, number][] = [];
  for (const candidate of new Set(candidates)) {
    const name = candidate.toLowerCase();
    const edits = distance(wanted, name);
    if (edits <= limit) scored.push([candidate, edits]);
    else if (wanted.length > 2 && (name.startsWith(wanted) || wanted.startsWith(`${name}-`))) {
      scored.push([candidate, limit + 1]);
    }
  }
  return scored
    .sort((a, b) => a[1] - b[1])
    .slice(0, 3)
    .map(([name]) => name);
}

/** "Did you mean a or b? ", or nothing. */
export function didYouMean(typed: string, candidates: Iterable<string>): string {
  const names = nearNames(typed, candidates);
  return names.length > 0 ? `Did you mean ${names.join(' or ')}? ` : '';
}
