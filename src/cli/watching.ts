import { EXIT, Fault } from '../diagnostics/diagnostic';
import { watch } from '../operations/watch';
import { printFault, printNote } from '../report/output';
import type { BuildRequest } from '../request/request';
import { locationOf, type Flags } from './options';
import { withProgress, type Invocation } from './invocation';
import { summarise } from './summarise';

/** Nothing is cleared, so the last result stays on screen while the next build runs below it. */
export async function buildOnChanges(request: BuildRequest, flags: Flags, invocation: Invocation): Promise<void> {
  let notify: ((text: string) => void) | undefined;
  await watch(locationOf(flags), request, {
    signal: invocation.signal,
    showing: (build) =>
      withProgress(invocation, flags.verbose, (observer) => {
        notify = (text): void => observer.onEvent?.({ type: 'note', text });
        return build(observer);
      }),
    onOutdated: () => notify?.('The sources changed, so this build is out of date'),
    onEnd(end) {
      if (end instanceof Fault) printFault(end, flags.json);
      else summarise(end, request, flags);
      printNote(`${new Date().toTimeString().slice(0, 8)} Watching for changes. Ctrl-C stops.\n`);
    },
  });
  invocation.exitCode = EXIT.interrupted;
}
