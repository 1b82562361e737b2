import { error, warning, type Diagnostic } from '../diagnostics/diagnostic';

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
const CODES = 'status must exit with 0 while the package runs and with 3 when it is stopped.';

function linesOf(text = ''): string[] {
  return text.split('\n').filter(Boolean);
}

function judgeScript(
  { stage, name, status, details }: RehearsalEvent,
  spk: string,
  timeoutSeconds: number,
): Diagnostic[] {
  const file = `${spk}/${name.endsWith('wizard') ? 'WIZARD_UIFILES' : `scripts/${OF_THE_SERVICE.includes(name) ? 'start-stop-status' : name}`}`;
  const said = linesOf(details.output)
    .slice(-8)
    .map((line) => `\n${line}`)
    .join('');
  if (status === 'timeout') {
    const hint =
      'A script cannot ask for input, and must put a service into the background. --timeout allows more time.';
    return [
      error('script-hangs', `${name} did not end within ${timeoutSeconds} s, in the ${stage}${said}`, { file, hint }),
    ];
  }
  if (status === 'unreadable')
    return [
      warning('wizard', `The ${name} is not JSON, so its keys are unset`, {
        file,
        hint: 'Correct it, or pass values with --set.',
      }),
    ];
  if (name === 'status') return [];
  if (status !== '0') {
    // What DSM makes of these failures is not known.
    const report = ['prestart', 'prestop', 'postuninst'].includes(name) ? warning : error;
    const hint =
      report === warning
        ? 'Let it exit with 0.'
        : 'On DSM 7, scripts are not root, and can write only to the folders of the package.';
    return [
      report('script-failed', `${name} exited with ${status}, in the ${stage}${said}`, {
        file,
        hint:
          report === error && !/Permission denied|Read-only|not permitted/.test(said)
            ? 'Correct it. --verbose shows all output.'
            : hint,
      }),
    ];
  }
  const complaint = linesOf(details.output).find((line) =>
    /Permission denied|Read-only file system|not permitted|command not found|Exec format error|cannot execute/.test(
      line,
    ),
  );
  return complaint
    ? [
        warning('script-complains', `${name} went on after: ${complaint}`, {
          file,
          hint: 'Check whether that matters on a NAS.',
        }),
      ]
    : [];
}

function judgeService(
  event: RehearsalEvent,
  events: readonly RehearsalEvent[],
  spk: string,
  port: number,
): Diagnostic[] {
  const file = `${spk}/scripts/start-stop-status`;
  const { name, status } = event;
  const running = linesOf(event.details.processes);
  const started = events.slice(0, events.indexOf(event)).findLast((other) => other.name === 'started');
  const hadProcesses = linesOf(started?.details.processes).length > 0;
  if (name === 'settled') {
    const died = running.length === 0 && (hadProcesses || status !== '0');
    const hint = 'Its own log may say why. --verbose shows the output of the scripts.';
    if (died && status !== '0')
      return [
        error('service-died', `The service is not running after start, and status exits with ${status}`, {
          file,
          hint,
        }),
      ];
    if (died)
      return [warning('service-died', 'What start began has ended, but status still exits with 0', { file, hint })];
    if (status !== '0')
      return [error('status-code', `status exits with ${status} while ${running[0]} runs`, { file, hint: CODES })];
    const listens = linesOf(event.details.ports).some((hex) => parseInt(hex, 16) === port);
    if (port && !PORTS_OF_DSM.includes(port) && !listens)
      return [
        warning('port-closed', `Nothing listens on the adminport, ${port}`, {
          file,
          hint: 'If the service is slow to start, raise --settle.',
        }),
      ];
  }
  if (name !== 'stopped') return [];
  if (running.length > 0)
    return [
      error('service-stays', `${running[0]} still runs after stop`, {
        file,
        hint: 'stop must end all that start began, and wait for it.',
      }),
    ];
  if (status === '3') return [];
  // Without a service, a status that is always 0 is common and does little harm.
  return [
    (status === '0' && hadProcesses ? error : warning)('status-code', `status exits with ${status} after stop`, {
      file,
      hint: CODES,
    }),
  ];
}

function judgeData({ details }: RehearsalEvent, spk: string): Diagnostic[] {
  const named = (paths: string[]): string =>
    paths.slice(0, 5).join(', ') + (paths.length > 5 ? ` and ${paths.length - 5} more` : '');
  const [lost, replaced] = [linesOf(details.lost), linesOf(details.replaced)];
  const hint =
    'An upgrade empties target/ and runs the uninstall and install scripts. Keep data in etc/ or var/, and test SYNOPKG_PKG_STATUS before you delete or write it.';
  return [
    ...(lost.length > 0 ? [error('data-lost', `The upgrade lost ${named(lost)}`, { file: spk, hint })] : []),
    ...(replaced.length > 0
      ? [
          warning('data-replaced', `The upgrade wrote over ${named(replaced)}, and a user's edits with it`, {
            file: spk,
            hint,
          }),
        ]
      : []),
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
    return judgeService(event, events, spk, cast.port).filter(({ code }) => cast.startable || code !== 'status-code');
  });
  // The same fault shows again in each stage.
  const essence = ({ code, file, message }: Diagnostic): string =>
    [code, file, message.replace(/, in the .*/s, '')].join();
  return all.filter((diagnostic, index) => all.findIndex((other) => essence(other) === essence(diagnostic)) === index);
}
