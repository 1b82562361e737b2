import type * as Bash from 'unbash';
import { groupBy } from '../../support/order';

export type BashParser = Pick<typeof Bash, 'parse' | 'forEachChild'>;

/**
 * What becomes of a command's failure, from the weakest: nothing, it ends an `&&` list early, it ends the script if it
 * gets as far as an `|| exit`, or `if`, `||` or `!` handles it.
 */
const GUARDS = ['none', 'and', 'exit', 'handled'] as const;
export type Guard = (typeof GUARDS)[number];

const GIVES_UP = /(^|[\s;{(])(exit|return|false|die|fail|fatal|abort)\b(?! +0)/;

interface Context {
  guard: Guard;
  /** In a subshell whose status its parent does not get: a pipeline's, an expansion's or a background job's. */
  detached: boolean;
  background?: boolean;
  pipeline?: { start: number; index: number; length: number };
  /** Its output goes to a file, a pipe or an expansion. */
  kept?: boolean;
  /** That expansion is a variable's value. */
  assigned?: boolean;
  /** Its error messages are thrown away. */
  silenced?: boolean;
  /** The script looks at what came of it, as in `v=$(probe); [ -z "$v" ]`. */
  consulted?: boolean;
  /** It runs only after a failure: it is the `exit` of `|| exit`, or comes before that. */
  rescues?: boolean;
  /** The words of each command that its failure skips, by `&&`. */
  skips?: string[][];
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
  /** It puts `$?` into a variable that is tested later. */
  savesStatus?: boolean;
  inLastStatement: boolean;
}

export function strongerGuard(a: Guard, b: Guard): Guard {
  return GUARDS.indexOf(a) > GUARDS.indexOf(b) ? a : b;
}

/** Whether a text decides something by a variable, or gives it a default. */
function testsVariable(text: string, name: string): boolean {
  const test = String.raw`(\[|\(\(|\b(test|case|exit|return|CheckErrorOut) )[^\n;]*\b${name}\b`;
  return new RegExp(String.raw`${test}|\$\{${name}:?[-=?+]`).test(text);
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

function redirected(context: Context, redirects: readonly Bash.Redirection[]): Context {
  const targetOf = (stream: number): string | undefined =>
    redirects
      .filter((one) => one.type === 'Redirect')
      .findLast(({ operator, descriptor }) => {
        const number = descriptor?.type === 'FileDescriptor' ? descriptor.value : 1;
        return operator.startsWith('&') || (operator.startsWith('>') && number === stream);
      })?.target?.value;
  const [output, errors] = [targetOf(1), targetOf(2)];
  const kept = output === undefined ? context.kept : !/^(\/dev\/.*|2)$/.test(output);
  return { ...context, kept, silenced: context.silenced || (errors === '1' ? output : errors) === '/dev/null' };
}

function contextOf(child: Bash.SyntaxNode, parent: Bash.SyntaxNode, outer: Context, text: string): Context {
  const guarded = (guard: Guard): Context => ({ ...outer, guard: strongerGuard(outer.guard, guard) });
  const textOf = ({ pos, end }: Bash.SyntaxNode): string => text.slice(pos, end);
  switch (parent.type) {
    case 'If':
    case 'Elif': {
      const insists = textOf(parent.clause).startsWith('!') && GIVES_UP.test(textOf(parent.then));
      if (child === parent.clause) return guarded(insists ? 'exit' : 'handled');
      return insists ? { ...outer, rescues: true } : outer;
    }
    case 'While':
      return child === parent.clause ? guarded('handled') : outer;
    case 'AndOr': {
      const at = parent.commands.indexOf(child as Bash.PipelineNode);
      const handler = parent.commands.find((_, index) => index > at && parent.operators[index - 1] === '||');
      const rescues = outer.rescues || parent.operators[at - 1] === '||';
      if (handler) return { ...guarded(GIVES_UP.test(textOf(handler)) ? 'exit' : 'handled'), rescues };
      const skips = parent.commands.slice(at + 1).map((one) => textOf(one).split(/\s+/));
      const isProbe = textOf(child).includes('/dev/null') && /^\w+\+?=/.test(skips[0]?.[0] ?? '');
      return { ...guarded(skips.length > 0 ? 'and' : 'none'), rescues, skips, consulted: outer.consulted || isProbe };
    }
    case 'Redirected':
      return redirected(outer, parent.redirects);
    case 'Assignment':
      return { ...outer, assigned: true, consulted: testsVariable(text.slice(parent.end), parent.name) };
    case 'Command':
    case 'TestCommand':
      return { ...outer, consulted: /^(\[|test )/.test(textOf(parent)) };
    case 'Pipeline': {
      const negated = parent.prefixes.some((prefix) => prefix.type === 'Negation');
      const context = guarded(negated && outer.guard !== 'exit' ? 'handled' : 'none');
      const { length } = parent.commands;
      const pipeline = { start: parent.pos, index: parent.commands.indexOf(child as Bash.CommandNode), length };
      const kept = outer.kept || pipeline.index < length - 1;
      return length > 1 ? { ...context, detached: true, pipeline, kept } : context;
    }
    case 'Statement': {
      const background = outer.background || parent.background === true;
      return { ...outer, detached: outer.detached || background, background, pipeline: undefined };
    }
    case 'CommandExpansion':
    case 'ProcessSubstitution':
      return { ...outer, detached: true, kept: true };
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
        const saved = [...assignments, ...words].map((word) => /^(\w+)="?\$\{?(\?|PIPESTATUS)/.exec(word.text)?.[1]);
        this.#sites.push({
          ...place,
          ...redirected(context, node.redirects),
          savesStatus: saved.some((name) => name && testsVariable(text.slice(node.end), name)),
          words: words.map((word) => (word.type === 'Word' ? word.value : word.text)),
          signature: squeeze([...assignments, ...words].map((word) => word.text).join('')),
          hasHereDocument: node.redirects.some((redirect) => redirect.type !== 'Redirect'),
        });
      } else if (node.type === 'TestCommand' || node.type === 'ArithmeticCommand') {
        const opening = node.type === 'TestCommand' ? '[[' : '((';
        this.#sites.push({ ...place, words: [opening], signature: opening, hasHereDocument: false });
      }
      bash.forEachChild(node, (child) => visit(child, contextOf(child, node, context, text)));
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
    return nearest(calls, line) ?? this.on(line)[0];
  }

  on(line: number): Site[] {
    return this.#sites.filter((site) => site.firstLine <= line && line <= site.lastLine);
  }
}
