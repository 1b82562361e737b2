// What is made without Debian's security updates has a key of its own, so that it never passes for what has them.
import { BASE } from '../../debian/releases';
import { Fault, warning, type Diagnostic } from '../../diagnostics/diagnostic';
import { lockedIn, LOCK_FILE } from '../../project/lock-file';
import { askJob } from '../../toolchains/job-part';
import { baseParts } from '../../toolchains/open/base';
import { debianJob } from '../../toolchains/open/recipes';
import type { DeployContext, Part } from '../../toolchains/part';
import type { Context } from '../provider';

const CODE = 'no-security-updates';

export function lackOf(machine: string, reason: string): Diagnostic {
  if (BASE.unsupported?.includes(machine)) {
    const message = `Debian has no ${BASE.suite}-security for ${machine}, so its libraries get no more updates there`;
    const hint =
      'Build a library that reads untrusted input as a project. With a lock file, only an update of it warns.';
    return warning(CODE, message, { hint });
  }
  const hint = 'Set SYNOBUILD_DEBIAN_SECURITY_MIRROR to a mirror that has them. Most end in /debian-security.';
  return warning(CODE, `What is taken from Debian for ${machine} lacks the latest security updates: ${reason}`, {
    hint,
  });
}

/** Nothing if there are updates. A mirror that fails is a Fault. */
async function ask(machine: string, deploying: DeployContext): Promise<Diagnostic | undefined> {
  const title = `the security updates for ${machine}`;
  const job = debianJob({ title, below: baseParts(), command: ['libraries/security.sh', machine] });
  const reason = (await askJob(job, deploying)).trim();
  return reason ? lackOf(machine, reason) : undefined;
}

/** The part with the updates, unless there are none. For as long as the store lacks that one, each run asks again. */
export async function withUpdates(
  make: (hasUpdates: boolean) => Part,
  machine: string,
  context: Context,
): Promise<Part> {
  const { store, lend, request } = context;
  const [updated, bare] = [make(true), make(false)];
  const missed = lockedIn<string>(context.lock, 'missingSuites', 'libraries')[machine];
  if (missed) {
    const hint = 'With a mirror that has it, run: synobuild libraries --update';
    context.diagnostics.push(warning(CODE, `${LOCK_FILE} was written without ${missed} for ${machine}`, { hint }));
  }
  // All of it is locked.
  if (updated.key === bare.key) return updated;
  const find = async (): Promise<Diagnostic | undefined> => {
    if (store.find('parts', updated.key)) return undefined;
    if (!lend || request.offline)
      return store.find('parts', bare.key) && lackOf(machine, 'there were none when it was fetched');
    return context.once(`libraries/updates/${machine}`, () =>
      lend((deploying) => ask(machine, deploying)).catch((thrown: unknown) => {
        // The part will fail in the same way, and stop only the steps that need it.
        if (!(thrown instanceof Fault)) throw thrown;
        return undefined;
      }),
    );
  };
  const lack = BASE.unsupported?.includes(machine) ? lackOf(machine, '') : await find();
  if (lack) context.diagnostics.push(lack);
  return lack ? bare : updated;
}
