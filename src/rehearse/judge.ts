import { error, warning, type Diagnostic } from '../diagnostics/diagnostic';
import { firstFew } from '../package/first-few';

/** One folder that docker/rehearse/scripts.sh wrote. */
export interface RehearsalEvent {
  stage: string;
  /** A script or an argument of start-stop-status; or `started`, `settled`, `stopped` or `data` for what was seen then. */
  name: string;
  /** A number, `timeout` or `unreadable`. */
  status: string;
  /** `output`, `message`, `processes`, `ports`, `lost` and `replaced`. */
  details: Partial<Record<string, string>>;
}

export const OBSERVATIONS = ['started', 'settled', 'stopped', 'data'];
const OF_THE_SERVICE = ['prestart', 'start', 'status', 'prestop', 'stop'];
const PORTS_OF_DSM = [80, 443, 5000, 5001];
const COMPLAINT =
  /Permission denied|Read-only file system|not permitted|command not found|Exec format error|cannot execute/;
const CODES = 'status must exit with 0 while the package runs and with 3 when it is stopped.';

function linesOf(text = ''): string[] {
  return text.split('\n').filter(Boolean);
}

function judgeScript(event: RehearsalEvent, spk: string, timeoutSeconds: number): Diagnostic[] {
  const { stage, name, status, details } = event;
  const file = `${spk}/${name.endsWith('wizard') ? 'WIZARD_UIFILES' : `scripts/${OF_THE_SERVICE.includes(name) ? 'start-stop-status' : name}`}`;
  const output = linesOf(details.output);
  const said = ['', ...output.slice(-8)].join('\n');
  if (status === 'timeout') {
    const hint =
      'A script cannot ask for input, and must put a service into the background. --timeout allows more time.';
    const message = `${name} did not end within ${timeoutSeconds} s, in the ${stage}${said}`;
    return [error('script-hangs', message, { file, hint })];
  }
  if (status === 'unreadable') {
    const hint = 'Correct it, or pass values with --set.';
    return [warning('wizard', `The ${name} is not JSON, so its keys are unset`, { file, hint })];
  }
  if (name === 'status') return [];
  if (status !== '0') {
    const message = `${name} exited with ${status}, in the ${stage}${said}`;
    // What DSM makes of these failures is not known.
    if (['prestart', 'prestop', 'postuninst'].includes(name))
      return [warning('script-failed', message, { file, hint: 'Let it exit with 0.' })];
    const hint = /Permission denied|Read-only|not permitted/.test(said)
      ? 'On DSM 7, scripts are not root, and can write only to the folders of the package.'
      : 'Correct it. --verbose shows all output.';
    return [error('script-failed', message, { file, hint })];
  }
  const complaint = output.find((line) => COMPLAINT.test(line));
  const hint = 'Check whether that matters on a NAS.';
  return complaint ? [warning('script-complains', `${name} went on after: ${complaint}`, { file, hint })] : [];
}

function judgeService(event: RehearsalEvent, events: readonly RehearsalEvent[], cast: Cast): Diagnostic[] {
  const file = `${cast.spkOf(event)}/scripts/start-stop-status`;
  const { name, status } = event;
  const running = linesOf(event.details.processes);
  const started = events.slice(0, events.indexOf(event)).findLast((other) => other.name === 'started');
  const hadProcesses = linesOf(started?.details.processes).length > 0;
  if (name === 'settled') {
    const died = running.length === 0 && (hadProcesses || status !== '0');
    const details = { file, hint: 'Its own log may say why. --verbose shows the output of the scripts.' };
    if (died && status !== '0')
      return [
        error('service-died', `The service is not running after start, and status exits with ${status}`, details),
      ];
    if (died) return [warning('service-died', 'What start began has ended, but status still exits with 0', details)];
    if (status !== '0')
      return [error('status-code', `status exits with ${status} while ${running[0]} runs`, { file, hint: CODES })];
    const listens = linesOf(event.details.ports).some((hex) => parseInt(hex, 16) === cast.port);
    if (!cast.port || PORTS_OF_DSM.includes(cast.port) || listens) return [];
    const hint = 'If the service is slow to start, raise --settle.';
    return [warning('port-closed', `Nothing listens on the adminport, ${cast.port}`, { file, hint })];
  }
  if (name !== 'stopped') return [];
  const hint = 'stop must end all that start began, and wait for it.';
  if (running.length > 0) return [error('service-stays', `${running[0]} still runs after stop`, { file, hint })];
  if (status === '3') return [];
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

export interface Cast {
  /** The package whose scripts ran in an event. */
  spkOf(event: RehearsalEvent): string;
  port: number;
  /** Whether Package Center shows and changes its running state. */
  startable: boolean;
  timeoutSeconds: number;
}

export function judgeRehearsal(events: readonly RehearsalEvent[], cast: Cast): Diagnostic[] {
  const all = events.flatMap((event) => {
    const spk = cast.spkOf(event);
    if (event.name === 'data') return judgeData(event, spk);
    if (!OBSERVATIONS.includes(event.name)) return judgeScript(event, spk, cast.timeoutSeconds);
    return judgeService(event, events, cast).filter(({ code }) => cast.startable || code !== 'status-code');
  });
  // The same fault shows again in each stage.
  const essence = ({ code, file, message }: Diagnostic): string =>
    [code, file, message.replace(/, in the .*/s, '')].join();
  return all.filter((diagnostic, index) => all.findIndex((other) => essence(other) === essence(diagnostic)) === index);
}
