import { remember } from '../../support/memo';
import { Evidence } from './evidence';
import type { Frame, Mark } from './marks';
import { identify, type Invocation } from './roles';
import { strongerGuard, type Guard, type ScriptSites, type Site } from './sites';

/** One run of one command of a script. */
export interface Command extends Invocation {
  mark: Mark;
  file: string;
  line: number;
  site?: Site;
  /** Its own guard or that of a call that led to it. `unknown` in a file that the host cannot read. */
  guard: Guard | 'unknown';
  detached: boolean;
  /** Its site, then those of the calls that led to it. */
  sites: (Site | undefined)[];
  /** Whether the outermost call is in the script's last statement. */
  inLastStatement: boolean;
  /** A function or a sourced file, whose own commands speak for it. */
  hasBody: boolean;
  /** Absent when bash did not tell. */
  status?: number;
  /** The role of the command before it in the same shell. */
  after?: Invocation['role'];
}

/** A command, or the commands of one pipeline, and what they printed. */
export interface Group {
  commands: [Command, ...Command[]];
  evidence: Evidence;
}

interface Shell {
  level: number;
  /** Started and not yet ended: one group for each depth of calls. */
  open: Group[];
  lastEnded?: Group;
  lastRole?: Invocation['role'];
  /** The `eval` whose commands are running. */
  evaluating?: Command;
  /** That of `x=$(a)`, whose status becomes its parent's. */
  isAssigned?: boolean;
  /** How a subshell ended, unless the script has traps of its own. */
  left?: Mark;
}

/** The mark that followed a group, and the site of its command. */
export type Next = Mark & { site?: Site };

const depthOf = (group: Group): number => group.commands[0].mark.frames.length;

function samePipeline(earlier: Command | undefined, later: Command): boolean {
  const [a, b] = [earlier?.site?.pipeline, later.site?.pipeline];
  return a !== undefined && a.start === b?.start && a.index < b.index && earlier?.file === later.file;
}

/** Turns marks, which come before each command, into commands with their statuses. */
export class Trace {
  /** Where output belongs. */
  current?: Group;
  readonly #shells = new Map<string, Shell>();
  readonly #jobs = new Map<string, Group>();
  readonly #sites = new Map<string, Site | undefined>();

  constructor(
    private readonly sitesOf: (file: string) => ScriptSites | undefined,
    private readonly onEnded: (group: Group, next: Next) => void,
  ) {}

  start(mark: Mark): void {
    const command = this.#describe(mark);
    const depth = mark.frames.length;
    // In `(a); (b)`, bash may have replaced the first subshell by `a`, so only the second tells how that ended.
    if (mark.subshell > 0 && !this.#shells.has(mark.process) && !command.detached)
      this.#endSubshells(mark.subshell - 1, mark);
    const shell = this.#shells.get(mark.process) ?? this.#fork(command);
    const caller = shell.open.at(-1) ?? this.current;
    if (caller && depthOf(caller) < depth) {
      for (const call of caller.commands) call.hasBody ||= mark.frames.some((frame) => calls(frame, call));
      // Bash reports a call once more as it enters the function.
      if (caller.commands.some((call) => call.mark.command === mark.command)) return;
    }
    const top = shell.open.at(-1);
    if (top && depthOf(top) === depth && samePipeline(top.commands.at(-1), command)) {
      top.commands.push(command);
      this.current = top;
      return;
    }
    const next = { ...mark, site: command.site };
    this.#endSubshells(mark.subshell, next);
    // The last command of an `eval` has the guard of that.
    const evaluated = command.site && shell.evaluating && top?.commands[0];
    if (evaluated && evaluated.guard === 'unknown') evaluated.guard = shell.evaluating?.guard ?? 'unknown';
    if (command.site) shell.evaluating = command.program === 'eval' ? command : undefined;
    this.#end(shell, depth, next, true);
    command.after = shell.lastRole;
    shell.lastRole = command.role;
    shell.open.push((this.current = { commands: [command], evidence: new Evidence() }));
  }

  /** A job is marked as it has started, and again if a bare `wait` finds that it failed. */
  job(mark: Mark): void {
    const group = this.#jobs.get(mark.subject) ?? this.#shells.get(mark.process)?.lastEnded;
    const command = group?.commands.at(-1);
    if (!group || !command?.site?.background) return;
    if (mark.status === 0) this.#jobs.set(mark.subject, group);
    else if (this.#jobs.delete(mark.subject)) {
      command.status = mark.status;
      this.onEnded(group, mark);
    }
  }

  leave(mark: Mark): void {
    const shell = this.#shells.get(mark.process);
    if (shell) shell.left = mark;
  }

  /** The script has returned, or its shell has gone. */
  finish(mark: Mark): void {
    this.#endSubshells(-1, mark);
    this.current = undefined;
  }

  /** A subshell inherits `$?`, so its first mark tells how its parent's last command ended. */
  #fork(first: Command): Shell {
    const { mark, site } = first;
    const parent = [...this.#shells.values()].findLast(({ level }) => level < mark.subshell);
    const shell: Shell = { level: mark.subshell, open: [] };
    const last = parent?.open.at(-1)?.commands.at(-1);
    if (parent && last && site) {
      const within = last.site && last.site.start <= site.start && site.end <= last.site.end;
      const running = within || site.background || (last.site?.pipeline && site.detached) || !last.site;
      if (within && last.site?.words.length === 0) last.hasBody = shell.isAssigned = true;
      if (!running) this.#end(parent, mark.frames.length, { ...mark, site }, true);
    }
    this.#shells.set(mark.process, shell);
    return shell;
  }

  #endSubshells(level: number, mark: Next): void {
    for (const [id, shell] of [...this.#shells].reverse()) {
      const mayRunOn = level >= 0 && !shell.isAssigned && shell.open.at(-1)?.commands[0].detached;
      if (!shell.left && (shell.level <= level || mayRunOn)) continue;
      this.#end(shell, 0, mark, shell.level === 0 || shell.isAssigned === true);
      this.#shells.delete(id);
    }
  }

  #end(shell: Shell, depth: number, mark: Next, ownMark: boolean): void {
    const { status, pipeStatus } = shell.left ?? mark;
    for (let group = shell.open.at(-1); group && depthOf(group) >= depth; group = shell.open.at(-1)) {
      shell.lastEnded = shell.open.pop();
      for (const command of group.commands) {
        const pipeline = command.site?.pipeline;
        if (!ownMark && !shell.left && command.detached) continue;
        // The definition of a function resets `$?`, but not PIPESTATUS.
        if (!pipeline) command.status = status || (!command.detached && pipeStatus.length === 1 ? pipeStatus[0] : 0);
        else if (pipeline.length === pipeStatus.length) command.status = pipeStatus[pipeline.index];
        else if (pipeline.index === pipeline.length - 1) command.status = status;
      }
      this.onEnded(group, mark);
    }
  }

  #siteAt({ file, line, calls: callee }: Frame, command?: string): Site | undefined {
    return remember(this.#sites, [file, line, callee, command].join('\0'), () => {
      const sites = this.sitesOf(file);
      return command === undefined ? sites?.findCall(callee, line) : sites?.find(command, line);
    });
  }

  #describe(mark: Mark): Command {
    const [frame = { file: '', line: 0 }, ...callers] = mark.frames;
    const site = this.#siteAt(frame, mark.command);
    const callSites = callers.map((caller) => this.#siteAt(caller));
    const guard = [site, ...callSites].reduce<Guard>((all, one) => strongerGuard(all, one?.guard ?? 'none'), 'none');
    const words =
      site?.words ??
      mark.command
        .replace(/["']/g, '')
        .replace(/^(\w+=\S*\s+)+/, '')
        .split(/\s+/);
    return {
      // A function may run its arguments.
      ...identify(/^\$[@*]$/.test(words[0] ?? '') ? (callSites[0]?.words.slice(1) ?? []) : words, mark.leadingValue),
      sites: [site, ...callSites],
      mark,
      file: frame.file,
      line: site?.firstLine ?? frame.line,
      site,
      guard: site || guard === 'handled' ? guard : 'unknown',
      detached: !site || [site, ...callSites].some((one) => one?.detached),
      inLastStatement: [site, ...callSites].at(-1)?.inLastStatement ?? false,
      hasBody: false,
    };
  }
}

function calls(frame: Frame, command: Command): boolean {
  return frame.calls === command.program || (frame.calls === 'source' && command.program === '.');
}
