import { error, EXIT, Fault, machineFault, warning, type Diagnostic } from '../../diagnostics/diagnostic';
import { readJson, type Store } from '../../store/store';
import type { Settings } from '../../project/settings';

/** The digest that each tarball had when it was last taken. It outlives the environments. */
const SEEN = 'tarballs.json';

function seenDigests(store: Store): Record<string, string> {
  return (readJson(store.path(SEEN)) ?? {}) as Record<string, string>;
}

export function brokenPin(name: string, sha256: string, settings: Settings): Diagnostic[] {
  const pinned = settings.pins?.[name];
  if (pinned === undefined || pinned === sha256) return [];
  const message = `${name} has the SHA-256 ${sha256}, but ${pinned} is pinned`;
  const hint =
    'Synology re-issues files under the same name. Deploy the pinned file (env deploy --update, with -t or --mirror), or change the pin.';
  return [error('pin-mismatch', message, { ...settings.placeOf('pins', name), hint })];
}

/** Refuses a tarball that is not the pinned one, or that has changed unasked. Returns what is left to report. */
export function checkDigest(
  name: string,
  sha256: string,
  store: Store,
  settings: Settings,
  update: boolean,
): Diagnostic[] {
  const broken = brokenPin(name, sha256, settings);
  if (broken.length > 0) throw new Fault(EXIT.usage, broken);
  const before = seenDigests(store)[name];
  if (before === undefined || before === sha256) return [];
  const message = `${name} has changed: its SHA-256 was ${before} and is now ${sha256}`;
  if (update || settings.pins?.[name])
    return [warning('toolkit-changed', message, { hint: 'What used it will be built again.' })];
  const hint = 'Synology re-issues files under the same name. Pass --update to take it.';
  throw machineFault('toolkit-changed', message, { hint });
}

export function recordDigests(store: Store, digests: Record<string, string>): void {
  store.writeJson([SEEN], { ...seenDigests(store), ...digests });
}
