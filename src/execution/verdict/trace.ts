import { remember } from '../../collections/memo';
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
  lastRole?: Invocation['role'];
}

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
  readonly #sites = new Map<string, Site | undefined>();

  constructor(
    private readonly sitesOf: (file: string) => ScriptSites | undefined,
    /** `next` is the mark that told the status. */
    private readonly onEnded: (group: Group, next: Mark) => void,
  ) {}

  start(mark: Mark): void {
    const command = this.#describe(mark);
    const depth = mark.frames.length;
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
    this.#endSubshells(mark.subshell, mark);
    this.#end(shell, depth, mark, true);
    command.after = shell.lastRole;
    shell.lastRole = command.role;
    shell.open.push((this.current = { commands: [command], evidence: new Evidence() }));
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
    const last = parent?.open.at(-1)?.commands.at(-1);
    if (parent && last && site) {
      const within = last.site && last.site.start <= site.start && site.end <= last.site.end;
      const running = within || (last.site?.pipeline && site.detached) || !last.site;
      if (!running) this.#end(parent, mark.frames.length, mark, true);
    }
    const shell = { level: mark.subshell, open: [] };
    this.#shells.set(mark.process, shell);
    return shell;
  }

  #endSubshells(level: number, mark: Mark): void {
    for (const [id, shell] of [...this.#shells].reverse()) {
      if (shell.level <= level) continue;
      this.#end(shell, 0, mark, shell.level === 0);
      this.#shells.delete(id);
    }
  }

  #end(shell: Shell, depth: number, mark: Mark, ownMark: boolean): void {
    for (let group = shell.open.at(-1); group && depthOf(group) >= depth; group = shell.open.at(-1)) {
      shell.open.pop();
      for (const command of group.commands) {
        const pipeline = command.site?.pipeline;
        if (!ownMark && command.detached) continue;
        if (!pipeline) command.status = mark.status;
        else if (pipeline.length === mark.pipeStatus.length) command.status = mark.pipeStatus[pipeline.index];
        else if (pipeline.index === pipeline.length - 1) command.status = mark.status;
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
      ...identify(words, mark.leadingValue),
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
