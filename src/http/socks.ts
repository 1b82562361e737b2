import { lookup } from 'node:dns/promises';
import { once } from 'node:events';
import { Agent, type ClientRequestArgs } from 'node:http';
import { connect, isIP } from 'node:net';
import type { Duplex } from 'node:stream';
import { connect as connectTls, type ConnectionOptions } from 'node:tls';
import { SocksClient } from 'socks';

function bare(hostname: string): string {
  return hostname.replace(/^\[|\]$/g, '');
}

/** socks-proxy-agent would do, but nothing can end its wait for a silent proxy. */
export function socksAgent(proxy: URL, url: URL, signal: AbortSignal): Agent {
  const [type, name] = [proxy.protocol.startsWith('socks4') ? 4 : 5, bare(url.hostname)] as const;
  const tunnel = async (options: ClientRequestArgs): Promise<Duplex> => {
    // As for curl, socks4a and socks5h leave names to the proxy.
    const host = /[ah]:$/.test(proxy.protocol) ? name : (await lookup(name, type === 4 ? 4 : 0)).address;
    const address = { host: bare(proxy.hostname), port: Number(proxy.port) };
    const line = connect({ ...address, signal });
    await once(line, 'connect');
    const login = { userId: decodeURIComponent(proxy.username), password: decodeURIComponent(proxy.password) };
    const { socket } = await SocksClient.createConnection({
      command: 'connect',
      proxy: { ...address, type, ...login },
      destination: { host, port: Number(options.port) },
      existing_socket: line,
    });
    const { ca, checkServerIdentity } = options as ConnectionOptions;
    const servername = isIP(name) ? undefined : name;
    return url.protocol === 'https:' ? connectTls({ socket, ca, checkServerIdentity, servername }) : socket;
  };
  return Object.assign(new Agent(), {
    protocol: url.protocol,
    defaultPort: url.protocol === 'https:' ? 443 : 80,
    createConnection(options: ClientRequestArgs, done: (failure: unknown, socket?: Duplex) => void): void {
      tunnel(options).then((socket) => done(null, socket), done);
    },
  });
}
