import { spawn } from 'node:child_process';
import { Agent } from 'node:http';
import { Duplex } from 'node:stream';

/** Reaches an engine as the docker CLI does, through the system's ssh, with the user's keys, config and known hosts. */
export function sshAgent({ username, hostname, port, pathname }: URL): Agent {
  const login = [...(username ? ['-l', decodeURIComponent(username)] : []), ...(port ? ['-p', port] : [])];
  if (!/^[\w/.-]*$/.test(pathname)) throw new Error('its path is not that of a socket');
  const remote = ['docker', ...(pathname.length > 1 ? ['--host', `unix://${pathname}`] : []), 'system', 'dial-stdio'];
  const host = hostname.replace(/^\[|\]$/g, '');
  const createConnection = (): Duplex => {
    const child = spawn('ssh', ['-T', '-o', 'ConnectTimeout=30', ...login, '--', host, ...remote]);
    let complaints = '';
    const connection = new Duplex({
      read: (): void => void child.stdout.resume(),
      write: (chunk: Buffer, _, done): void => void child.stdin.write(chunk, () => done()),
      final: (done): void => void child.stdin.end(done),
      destroy(failure, done): void {
        child.kill();
        done(failure);
      },
    });
    child.stdin.on('error', () => undefined);
    child.stdout.on('data', (chunk: Buffer) => connection.push(chunk) || child.stdout.pause());
    child.stderr.on('data', (chunk: Buffer) => (complaints = (complaints + chunk.toString()).slice(-500)));
    child.on('error', (failure) => connection.destroy(failure));
    child.on('close', (status) =>
      status ? connection.destroy(new Error(`ssh: ${complaints.trim()}`)) : connection.push(null),
    );
    // What http expects of a socket. Our process ends without waiting for idle connections.
    const same = (): Duplex => connection;
    const socketMethods = { setTimeout: same, setNoDelay: same, setKeepAlive: same, ref: same, unref: same };
    return Object.assign(connection, socketMethods);
  };
  return Object.assign(new Agent({ keepAlive: true }), { createConnection });
}
