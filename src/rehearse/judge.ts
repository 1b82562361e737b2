// What went wrong in a play, whoever is to blame.
import { error, warning, type Diagnostic } from '../diagnostics/diagnostic';
import { firstFew } from '../package/first-few';
import { isStartable } from '../package/model/info';
import { evidenceOf, linesOf, noted, OBSERVATIONS, type RehearsalEvent } from './events';
import { rolesOf, type Role, type Scene } from './scene';

export interface Finding extends Diagnostic {
  event: RehearsalEvent;
  /** The events whose output and notes may tell why. */
  causes: RehearsalEvent[];
}

const OF_THE_SERVICE = ['prestart', 'start', 'status', 'prestop', 'stop'];
const PORTS_OF_DSM = [80, 443, 5000, 5001];
const COMPLAINT =
  /Permission denied|Read-only file system|not permitted|Exec format error|cannot execute|bad interpreter|error while loading|invalid (user|group)|^cp: cannot stat/;
const CODES = 'status must exit with 0 while the package runs and with 3 when it is stopped.';
/** Nothing is lost without them. */
const COSMETIC = ['tput', 'clear', 'ldconfig', 'depmod'];

function fileOf({ name }: RehearsalEvent, { shownAs }: Role): string {
  if (name === 'check') return shownAs;
  if (name.endsWith('wizard')) return `${shownAs}/WIZARD_UIFILES`;
  return `${shownAs}/scripts/${OF_THE_SERVICE.includes(name) || OBSERVATIONS.includes(name) ? 'start-stop-status' : name}`;
}

/** The ends of its output and logs, each line after a line break. */
function told({ details: { output, message, logs, loader } }: RehearsalEvent): string {
  const said = linesOf(output?.trim() ? output : message).slice(-8);
  // A start script may have quoted the log itself.
  const isNew = (log: string): boolean =>
    linesOf(log)
      .slice(1)
      .some((line) => !said.includes(line));
  const others = logs?.split(/^(?=The end of )/m).filter(isNew) ?? [];
  return ['', ...said, ...others.flatMap(linesOf), ...linesOf(loader)].join('\n');
}

function hintFor(event: RehearsalEvent, { system }: Role): string | undefined {
  const evidence = evidenceOf(event);
  if (system.words('noExec').length > 0 && /\/tmp\/[^\n]*(Permission denied|failed to map segment)/.test(evidence))
    return 'From DSM 7.1 on, /tmp is mounted noexec: nothing there can be executed. Use $SYNOPKG_PKGTMP, also as TMPDIR.';
  if (/\b(bind|listen)\b.*Permission denied/i.test(evidence)) return 'Only root may use a port below 1024.';
  if (/\/volume\d+\b(?!\/@).*Permission denied/.test(evidence))
    return 'A package can write to a shared folder only through data-share, and the volume need not be volume1.';
  if (/Permission denied|Read-only|not permitted/.test(evidence) && system.target.generation === 7)
    return 'On DSM 7, scripts are not root, and can write only to the folders of the package.';
  if (
    /error while loading|not found$|undefined symbol/m.test(event.details.loader ?? '') ||
    /error while loading/.test(evidence)
  )
    return 'Pack the library where the rpath leads, or link it statically.';
  return undefined;
}

/** Commands that DSM lacks or keeps for root. A script that tests the result may have a way round. */
function judgeCommands(event: RehearsalEvent, role: Role): Diagnostic[] {
  const { system, scripts, shownAs } = role;
  const { dsm } = system.target;
  return (['missing', 'refused'] as const).flatMap((kind) =>
    noted(event, kind).flatMap((name) => {
      if (kind === 'missing' && system.command(name) === 'present') return [];
      const isSure = kind === 'missing' ? system.command(name) === 'absent' : system.isSure('rootOnly', name);
      const calls = scripts.callsOf(name);
      const bare = calls.find(({ text }) => !/\|\||&&|^\s*(if|elif|while|until)\s/.test(text));
      const call = bare ?? calls[0];
      const place = call ? { file: `${shownAs}/${call.member}`, line: call.line } : { file: fileOf(event, role) };
      const report = isSure && bare && !COSMETIC.includes(name) ? error : warning;
      if (kind === 'refused') {
        const message = `${event.name} calls ${name}, which only root may run on DSM ${isSure ? dsm : '6.2.3'}: permission denied`;
        const hint = 'Ask for what you need in conf/resource. A share is then at /var/packages/NAME/shares on DSM 7.';
        return report('command-refused', message, { ...place, hint });
      }
      const message = `${event.name} calls ${name}, which DSM ${dsm} ${isSure ? 'does not have' : 'is not known to have'}: command not found`;
      return report('command-missing', message, { ...place, hint: 'Use a command that DSM has, or pack this one.' });
    }),
  );
}

function judgeScript(event: RehearsalEvent, role: Role, scene: Scene): Diagnostic[] {
  const [{ stage, name, status, details }, file] = [event, fileOf(event, role)];
  if (status === 'timeout') {
    const hint =
      'A script cannot ask for input, and must put a service into the background. --timeout allows more time.';
    const message = `${name} did not end within ${scene.timeoutSeconds} s, in the ${stage}${told(event)}`;
    return [error('script-hangs', message, { file, hint })];
  }
  if (status === 'unreadable') {
    const hint = 'Correct it, or pass values with --set.';
    return [warning('wizard', `The ${name} is not JSON, so its keys are unset`, { file, hint })];
  }
  if (name === 'status') return [];
  const hint = hintFor(event, role);
  if (status !== '0') {
    const message = `${name} exited with ${status}, in the ${stage}${told(event)}`;
    if (name === 'check')
      return [error('check-failed', message, { file, hint: hint ?? '--shell lets you try it by hand.' })];
    // What DSM makes of these failures is not known.
    if (['prestart', 'prestop', 'postuninst'].includes(name))
      return [warning('script-failed', message, { file, hint: 'Let it exit with 0.' })];
    return [error('script-failed', message, { file, hint: hint ?? 'Correct it. --verbose shows all output.' })];
  }
  const refused = noted(event, 'refused').map((command) => `${command}: Permission denied`);
  const complaint = linesOf(details.output).find((line) => COMPLAINT.test(line) && !refused.includes(line));
  if (!complaint) return [];
  return [
    warning('script-complains', `${name} went on after: ${complaint}`, {
      file,
      hint: hint ?? 'Check whether that matters on a NAS.',
    }),
  ];
}

function judgeSettled(event: RehearsalEvent, role: Role, hadProcesses: boolean): Diagnostic[] {
  const [{ status, details }, file, { info }] = [event, fileOf(event, role), role.file];
  const [running, startable] = [linesOf(details.processes), isStartable(Object.fromEntries(info))];
  const [pidFile] = linesOf(details.dead);
  if (pidFile && status === '0' && startable) {
    const message = `The process whose id start wrote to ${pidFile} has ended, but status still exits with 0${told(event)}`;
    return [error('service-died', message, { file, hint: hintFor(event, role) ?? 'Let status ask for the process.' })];
  }
  if (running.length === 0 && (hadProcesses || (status !== '0' && startable))) {
    const hint =
      hintFor(event, role) ?? '--shell lets you start it by hand. --verbose shows the output of the scripts.';
    if (status === '0' || !startable)
      return startable
        ? [
            warning('service-died', `What start began has ended, but status still exits with 0${told(event)}`, {
              file,
              hint,
            }),
          ]
        : [];
    const message = `The service is not running after start, and status exits with ${status}${told(event)}`;
    return [error('service-died', message, { file, hint })];
  }
  if (status !== '0' && startable)
    return [error('status-code', `status exits with ${status} while ${running[0]} runs`, { file, hint: CODES })];
  const port = Number(info.get('adminport'));
  if (!port || PORTS_OF_DSM.includes(port) || linesOf(details.ports).includes(String(port))) return [];
  const hint = 'If the service is slow to start, raise --settle.';
  return [warning('port-closed', `Nothing listens on the adminport, ${port}`, { file, hint })];
}

function judgeStopped(event: RehearsalEvent, role: Role, hadProcesses: boolean): Diagnostic[] {
  const [{ status, details }, file] = [event, fileOf(event, role)];
  const [running] = linesOf(details.processes);
  const hint = 'stop must end all that start began, and wait for it.';
  if (running) return [error('service-stays', `${running} still runs after stop`, { file, hint })];
  if (status === '3' || !isStartable(Object.fromEntries(role.file.info))) return [];
  // Without a service, a status that is always 0 is common and does little harm.
  const report = status === '0' && hadProcesses ? error : warning;
  return [report('status-code', `status exits with ${status} after stop`, { file, hint: CODES })];
}

function judgeData({ details }: RehearsalEvent, file: string): Diagnostic[] {
  const [lost, replaced] = [details.lost, details.replaced].map((paths) => firstFew(linesOf(paths), 5));
  const hint =
    'An upgrade empties target/ and runs the uninstall and install scripts. Keep data in etc/ or var/, and test SYNOPKG_PKG_STATUS before you delete or write it.';
  const overwritten = `The upgrade wrote over ${replaced}, and a user's edits with it`;
  return [
    ...(lost ? [error('data-lost', `The upgrade lost ${lost}`, { file, hint })] : []),
    ...(replaced ? [warning('data-replaced', overwritten, { file, hint })] : []),
  ];
}

function judgeChanges({ details }: RehearsalEvent, file: string): Diagnostic[] {
  const paths = linesOf(details.output);
  const tops = paths.filter((path) => !paths.some((other) => path.startsWith(`${other}/`)));
  const hint = 'Undo it in preuninst or postuninst, or keep it in the folders of the package.';
  const message = `The scripts changed the system outside the package, and the uninstall did not undo it: ${firstFew(tops, 8)}`;
  return tops.length > 0 ? [warning('system-changed', message, { file, hint })] : [];
}

function judgeObservation(event: RehearsalEvent, role: Role, hadProcesses: boolean): Diagnostic[] {
  const [{ name, details }, file] = [event, role.shownAs];
  if (!role.file.read('scripts/start-stop-status') && ['settled', 'stopped'].includes(name)) return [];
  if (name === 'settled') return judgeSettled(event, role, hadProcesses);
  if (name === 'stopped') return judgeStopped(event, role, hadProcesses);
  if (name === 'data') return judgeData(event, file);
  if (name === 'changes') return judgeChanges(event, file);
  if (name === 'share') {
    const message = `data-share takes the name of a shared folder, and got ${details.output?.trim()}`;
    return [
      error('share-name', message, { file: `${file}/conf/resource`, hint: 'Give only a name, such as "films".' }),
    ];
  }
  if (name !== 'commands' || !details.loader) return [];
  const hint = 'A command on PATH gets no LD_LIBRARY_PATH. It needs an rpath, and an interpreter that the NAS has.';
  return [error('command-unloadable', `A command on PATH cannot be loaded${told(event)}`, { file, hint })];
}

/** The same for a fault that shows again in each stage. */
export function essenceOf({ code, file, message }: Diagnostic): string {
  return [code, file, message.replace(/(, in the |\n).*/s, '').replace(/^\S+ calls /, '')].join();
}

export function judgePlay(events: readonly RehearsalEvent[], scene: Scene): Finding[] {
  const roles = rolesOf(scene);
  return events.flatMap((event, index): Finding[] => {
    const role = roles.get(event.role) ?? scene.first;
    const before = events
      .slice(0, index + 1)
      .filter((other) => other.stage !== 'dependency' || other.role === event.role);
    const started = before.findLast(({ name }) => name === 'started');
    const hadProcesses = linesOf(started?.details.processes).length > 0;
    const isObserved = OBSERVATIONS.includes(event.name);
    const own = isObserved ? judgeObservation(event, role, hadProcesses) : judgeScript(event, role, scene);
    const action = ['settled', 'stopped'].includes(event.name)
      ? before.findLastIndex(({ name }) => name === 'start' || name === 'stop')
      : -1;
    const causes = before.slice(action);
    return [...judgeCommands(event, role), ...own].map((one) => ({ ...one, event, causes }));
  });
}
