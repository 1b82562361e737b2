import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { assetPath } from '../../../src/support/assets';

test.each([true, false])('a program ends if its lifeline closed before it began (own group: %s)', async (detached) => {
  const args = [assetPath('src/support/lifeline.sh'), 'KILL', 'sleep', '600'];
  // Reading /dev/null is as reading a pipe whose writer has died.
  const child = spawn('sh', ['-c', 'exec sh "$@" 3</dev/null', 'sh', ...args], { detached, stdio: 'ignore' });
  expect(await once(child, 'exit')).toEqual([null, 'SIGKILL']);
});
