export interface Challenge {
  /** In lower case, as are the names of the parameters. */
  scheme: string;
  parameters: Map<string, string>;
}

/** A word, which is a scheme unless a value follows it. Values that should have quotes often lack them. */
const ITEM = /([^\s,="]+)(?:\s*=\s*(?:"((?:[^"\\]|\\.)*)"|([^\s,]*)))?/g;

/** A WWW-Authenticate header may offer several ways to log in. */
export function parseChallenges(header: string): Challenge[] {
  const challenges: Challenge[] = [];
  for (const [, word = '', quoted, bare] of header.matchAll(ITEM)) {
    const value = quoted?.replace(/\\(.)/g, '$1') ?? bare;
    if (value === undefined) challenges.push({ scheme: word.toLowerCase(), parameters: new Map() });
    else challenges.at(-1)?.parameters.set(word.toLowerCase(), value);
  }
  return challenges;
}

/** One scope for each resource, with all the actions that any of them asks for. */
export function mergeScopes(scopes: readonly string[]): string[] {
  const actions = new Map<string, string[]>();
  for (const scope of scopes) {
    // A resource's name may hold a colon too.
    const start = scope.lastIndexOf(':') + 1;
    const resource = scope.slice(0, start);
    actions.set(resource, [...(actions.get(resource) ?? []), ...scope.slice(start).split(',')]);
  }
  return [...actions].map(([resource, all]) => resource + [...new Set(all)].sort().join(','));
}
