import { createContext, Script } from 'node:vm';
import { errorCode } from '../diagnostics/diagnostic';
import { once } from './memo';

const caller = once(() => ({ script: new Script('work()'), context: createContext({}) }));

/** Nothing if `work` takes longer. Only this way can a regular expression be stopped. */
export function withinTime<Result>(timeoutMs: number, work: () => Result): Result | undefined {
  const { script, context } = caller();
  try {
    return script.runInContext(Object.assign(context, { work }), { timeout: timeoutMs }) as Result;
  } catch (thrown) {
    if (errorCode(thrown) === 'ERR_SCRIPT_EXECUTION_TIMEOUT') return undefined;
    throw thrown;
  }
}
