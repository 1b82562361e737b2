import type { Source } from '../plan/steps';
import type { Lock } from '../project/lock-format';
import type { Context } from '../providers/provider';
import type { StepRequest } from '../request/request';
import { remember } from '../support/memo';
import type { WorkspaceSession } from './session';

/** What providers see of one request. */
export function contextOf(
  session: WorkspaceSession,
  request: StepRequest,
  sources: ReadonlyMap<string, Source>,
  lock?: Lock,
): Context {
  const made = new Map<string, { value: unknown }>();
  const once: Context['once'] = (key, make) => remember(made, key, () => ({ value: make() })).value as never;
  return { ...session, request, sources, lock, diagnostics: [], once };
}
