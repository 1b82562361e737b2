import type { Sign } from './evidence';
import type { Mark } from './marks';
import { isAction } from './roles';
import type { Command, Group } from './trace';

/** `fatal` fails the step. The others are warnings, except that `suspect` is fatal in the script's last command. */
export type Weight = 'fatal' | 'suspect' | 'tolerated' | 'routine';

export interface Finding {
  weight: Weight;
  code: string;
  message: string;
  command: Command;
}

const BUILD_TOOLS = ['make', 'configure', 'tool'];
const SIGPIPE = 141;
// 128 and 129 are git's statuses for errors and wrong usage.
const isKilled = (status: number): boolean => status > 129 && status <= 192 && status !== SIGPIPE;

export function quoted({ mark }: Command): string {
  const text = mark.command.replace(/\s+/g, ' ').trim();
  return `\`${text.length > 80 ? `${text.slice(0, 77)}...` : text}\``;
}

/** `cmd; if [ $? != 0 ]` handles a failure just as `if ! cmd` does. */
function testsStatus(next: Mark): boolean {
  return next.kind === 'command' && /^(\[|test |\(\(|case |CheckErrorOut ).*\$\{?(\?|PIPESTATUS)/.test(next.command);
}

/** A bare `exit` or `return` passes on the status of the command before. */
export function passesOnHarmlessStatus({ args, after }: Command): boolean {
  const bare = args.length === 0 || args[0] === '$?';
  return bare && ['question', 'quotation', 'cleanup', 'cosmetic', 'idle'].includes(after ?? '');
}

export function isGuarded(command: Command): boolean {
  if (command.guard !== 'and') return command.guard === 'handled';
  return !isAction(command) || command.role === 'leave';
}

function lacksMakefile({ args, mark }: Command, { signs }: Group['evidence']): boolean {
  const looksElsewhere = args.some((arg) => /^(-C|-f|--file|--directory)/.test(arg));
  return signs.has('noMakefile') || (signs.has('noRule') && !mark.hasMakefile && !looksElsewhere);
}

function judgeStatus(command: Command, group: Group, next: Mark, installing: boolean): Finding | undefined {
  const { status, role, site } = command;
  const { signs } = group.evidence;
  if (!status || command.hasBody || role === 'idle') return undefined;
  const finding = (weight: Weight, code: string, what: string): Finding => ({
    // Without the script's text, we cannot know that nothing handles the failure.
    weight: command.guard === 'unknown' && weight === 'fatal' ? 'suspect' : weight,
    code,
    message: `${quoted(command)} ${what}`,
    command,
  });
  const failed = `failed with status ${status}`;

  if (role === 'leave') {
    const statusIsUsed = next.kind === 'command' && next.command.includes('$?');
    if (statusIsUsed || passesOnHarmlessStatus(command)) return undefined;
    return finding('fatal', 'script-exit', `ended with status ${status}`);
  }
  if (isKilled(status)) return finding('fatal', 'killed', `was killed by signal ${status - 128}`);
  if (role === 'cleanup' || (role === 'make' && signs.has('noCleanRule'))) {
    return finding('routine', 'routine-failure', `${failed}, as it does on a fresh tree`);
  }
  if (role === 'make' && lacksMakefile(command, group.evidence))
    return finding('tolerated', 'no-makefile', 'found no Makefile');
  if (BUILD_TOOLS.includes(role)) return finding('fatal', 'command-failed', failed);
  if (role === 'test') return finding('fatal', 'command-failed', failed);
  if (site?.pipeline && site.pipeline.index < site.pipeline.length - 1 && status !== next.status) return undefined;
  if (role === 'cosmetic') return finding('tolerated', 'ignored-failure', failed);
  if (role === 'copy' && installing && signs.has('missingSource')) {
    return finding('fatal', 'missing-file', 'lacks its source file');
  }
  if (status === 127 && signs.has('notFound')) return finding('tolerated', 'not-a-command', 'is no command here');
  return finding('suspect', 'ignored-failure', failed);
}

/** For failures whose status we never see: in a script that this one runs, in the background, or in an expansion. */
function judgeOutput({ commands, evidence }: Group, installing: boolean): Finding | undefined {
  const command = commands.find(({ role }) => role !== 'quotation' && role !== 'speech');
  if (!command || command.role === 'cleanup') return undefined;
  const succeeded = command.status === 0;
  const signs: (Sign | false)[] = [
    'helperFailed',
    command.role !== 'configure' && 'makeFailed',
    !(succeeded && BUILD_TOOLS.includes(command.role)) && 'configureFailed',
    !succeeded && 'compilerFailed',
    installing && !BUILD_TOOLS.includes(command.role) && 'missingSource',
  ];
  const line = signs.flatMap((sign) => (sign && evidence.signs.get(sign)) || [])[0];
  if (line === undefined) return undefined;
  return { weight: 'fatal', code: 'command-failed', message: `${quoted(command)} met a failure: ${line}`, command };
}

/** What fails a step however the command is guarded. */
function judgeWords({ commands, evidence: { signs } }: Group): Finding | undefined {
  const [first] = commands;
  const speaker = commands.find(
    ({ role, program, site }) =>
      role === 'speech' || program === 'INFO.sh' || (program === 'cat' && site?.hasHereDocument),
  );
  const announced = signs.get('announcedError');
  if (speaker && announced) {
    return { weight: 'fatal', code: 'script-error', message: `The script reports: ${announced}`, command: speaker };
  }
  const matched = signs.get('projectPattern');
  if (matched === undefined) return undefined;
  return {
    weight: 'fatal',
    code: 'error-pattern',
    message: `A pattern of SynoBuildConf/error matches: ${matched}`,
    command: first,
  };
}

/** The verdict table, for one command or pipeline. `next` is the mark that followed it. */
export function judgeGroup(group: Group, next: Mark, installing: boolean): Finding[] {
  const spoken = judgeWords(group);
  if (spoken) return [spoken];
  const unguarded = testsStatus(next) ? [] : group.commands.filter((command) => !isGuarded(command));
  const findings = unguarded.flatMap((command) => judgeStatus(command, group, next, installing) ?? []);
  if (unguarded.length === 0 || findings.some(({ weight }) => weight === 'fatal')) return findings;
  const heard = judgeOutput(group, installing);
  return heard ? [heard] : findings;
}
