import type * as Bash from 'unbash';
import { groupBy } from '../../collections/order';

export type BashParser = Pick<typeof Bash, 'parse' | 'forEachChild'>;

/** What becomes of a command's failure: `if`, `||` or `!` handles it, it ends an `&&` list early, or nothing. */
export type Guard = 'handled' | 'and' | 'none';

interface Context {
  guard: Guard;
  /** In a subshell whose status its parent does not get: a pipeline's, an expansion's or a background job's. */
  detached: boolean;
  pipeline?: { start: number; index: number; length: number };
}

/** A command as it stands in a script. */
export interface Site extends Context {
  start: number;
  end: number;
  firstLine: number;
  lastLine: number;
  /** The program and its arguments, without quotes but not expanded. */
  words: string[];
  /** Its text as bash reports it, less blanks and backslashes. */
  signature: string;
  hasHereDocument: boolean;
  inLastStatement: boolean;
}

export function strongerGuard(a: Guard, b: Guard): Guard {
  return a === 'handled' || b === 'none' ? a : b;
}

function squeeze(text: string): string {
  return text.replace(/[\s\\]+/g, '');
}

function nearest(sites: readonly Site[], line: number): Site | undefined {
  const distance = (site: Site): number => Math.max(site.firstLine - line, line - site.lastLine, 0);
  return sites.reduce<Site | undefined>(
    (best, site) => (!best || distance(site) < distance(best) ? site : best),
    undefined,
  );
}

function contextOf(child: Bash.SyntaxNode, parent: Bash.SyntaxNode, outer: Context): Context {
  const guarded = (guard: Guard): Context => ({ ...outer, guard: strongerGuard(outer.guard, guard) });
  switch (parent.type) {
    case 'If':
    case 'Elif':
    case 'While':
      return child === parent.clause ? guarded('handled') : outer;
    case 'AndOr': {
      const following = parent.operators.slice(parent.commands.indexOf(child as Bash.PipelineNode));
      return guarded(following.includes('||') ? 'handled' : following.length > 0 ? 'and' : 'none');
    }
    case 'Pipeline': {
      const context = guarded(parent.prefixes.some((prefix) => prefix.type === 'Negation') ? 'handled' : 'none');
      const { length } = parent.commands;
      const pipeline = { start: parent.pos, index: parent.commands.indexOf(child as Bash.CommandNode), length };
      return length > 1 ? { ...context, detached: true, pipeline } : context;
    }
    case 'Statement':
      return { ...outer, detached: outer.detached || parent.background === true, pipeline: undefined };
    case 'CommandExpansion':
    case 'ProcessSubstitution':
      return { ...outer, detached: true };
    case 'Function':
      return { guard: 'none', detached: false };
    default:
      return outer;
  }
}

/** The commands of one script. Bash's ERR trap cannot tell `a && b` from `a || b`, so the syntax has to. */
export class ScriptSites {
  readonly #sites: Site[] = [];
  readonly #byStart: Map<string, Site[]>;

  constructor(text: string, bash: BashParser) {
    const lineAt = new Uint32Array(text.length + 1);
    for (let offset = 0, line = 1; offset <= text.length; offset++) {
      lineAt[offset] = line;
      if (text[offset] === '\n') line++;
    }
    const script = bash.parse(text);
    const lastStatement = script.commands.at(-1)?.pos ?? 0;

    const visit = (node: Bash.SyntaxNode, context: Context): void => {
      const place = {
        ...context,
        start: node.pos,
        end: node.end,
        firstLine: lineAt[node.pos] ?? 0,
        lastLine: lineAt[node.end] ?? 0,
        inLastStatement: node.pos >= lastStatement,
      };
      if (node.type === 'Command') {
        const words = node.name ? [node.name, ...node.args] : [];
        const assignments = node.prefix.filter((item) => item.type === 'Assignment');
        this.#sites.push({
          ...place,
          words: words.map((word) => (word.type === 'Word' ? word.value : word.text)),
          signature: squeeze([...assignments, ...words].map((word) => word.text).join('')),
          hasHereDocument: node.redirects.some((redirect) => redirect.type !== 'Redirect'),
        });
      } else if (node.type === 'TestCommand' || node.type === 'ArithmeticCommand') {
        const opening = node.type === 'TestCommand' ? '[[' : '((';
        this.#sites.push({ ...place, words: [opening], signature: opening, hasHereDocument: false });
      }
      bash.forEachChild(node, (child) => visit(child, contextOf(child, node, context)));
    };
    visit(script, { guard: 'none', detached: false });
    this.#byStart = groupBy(this.#sites, (site) => site.signature.charAt(0));
  }

  /** By text first, because bash counts lines loosely in commands that span several. */
  find(command: string, line: number): Site | undefined {
    const text = squeeze(command);
    const candidates = this.#byStart.get(text.charAt(0)) ?? [];
    const isWhole = (site: Site): boolean =>
      text.startsWith(site.signature) &&
      (/^(\[\[|\(\()$/.test(site.signature) || /^(\d*[<>]|&>|$)/.test(text.slice(site.signature.length)));
    const exact = nearest(candidates.filter(isWhole), line);
    if (exact) return exact;
    // Bash rewrites expansions, and long commands arrive cut.
    const alike = (site: Site): boolean =>
      site.firstLine <= line && line <= site.lastLine && site.signature.startsWith(text.slice(0, 8));
    return candidates.find(alike);
  }

  /** The command that called a function or sourced a file, or else any on that line. */
  findCall(name: string | undefined, line: number): Site | undefined {
    const names = name === 'source' ? ['source', '.'] : [name];
    const calls = this.#sites.filter((site) => names.includes(site.words[0]));
    return nearest(calls, line) ?? this.#sites.find((site) => site.firstLine <= line && line <= site.lastLine);
  }
}
