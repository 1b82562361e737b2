import { once } from '../../support/memo';
import type { DeployContext } from '../../toolchains/part';
import type { MachineRequest } from '../../request/request';
import { machineOptions } from '../run-options';
import type { Session } from '../../resolve/session';
import { chooseRunner } from '../../runner/choose';
import { observed } from '../observing';
import type { Observer } from '../results';

/** Lends what deploying needs. */
export async function deploying<Result>(
  session: Session,
  request: MachineRequest,
  observer: Observer,
  work: (context: DeployContext) => Promise<Result>,
): Promise<Result> {
  const { store, runner: choice, offline } = machineOptions(session, request);
  await store.sweep();
  return observed(observer, (run) =>
    work({ store, runner: once(() => chooseRunner(choice, store, { offline, ...run })), offline, ...run }),
  );
}
