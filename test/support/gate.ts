import { once } from 'node:events';
import { createServer } from 'node:net';

/**
 * Lets a test hold and count the steps of the local runner, which share its loopback.
 * A script that runs `gate.wait` gets the word that `open` was given in $word, as soon as there is one.
 */
export async function openGate(word?: string) {
  const waiting = [];
  const server = createServer((socket) => {
    waiting.push(socket.on('error', () => undefined).unref());
    if (word !== undefined) socket.end(`${word}\n`);
  });
  await once(server.listen(0, '127.0.0.1').unref(), 'listening');
  return {
    wait: `read -r word </dev/tcp/127.0.0.1/${server.address().port}`,
    arrivals: () => waiting.length,
    open(answer = 'go') {
      word = answer;
      for (const socket of waiting) if (!socket.writableEnded) socket.end(`${word}\n`);
    },
  };
}
