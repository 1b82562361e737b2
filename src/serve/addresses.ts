import { isIPv6 } from 'node:net';
import { networkInterfaces } from 'node:os';
import { usageFault } from '../diagnostics/diagnostic';

const EVERY_INTERFACE = ['0.0.0.0', '::'];

export function addressOf(host: string, port: number): string {
  return `http://${isIPv6(host) ? `[${host}]` : host}:${port}/`;
}

export function isLoopback(address: string): boolean {
  return /^(localhost|127\.[\d.]+|\[::1\]|0\.0\.0\.0)$/.test(new URL(address).hostname);
}

/** Where a server that is bound to `host` answers. For every interface: those that a NAS could reach, if there are any. */
export function addressesOf(host: string, port: number): string[] {
  if (!EVERY_INTERFACE.includes(host)) return [addressOf(host, port)];
  const hosts = Object.entries(networkInterfaces())
    // The bridges of containers lead to no NAS.
    .flatMap(([name, all = []]) => (/^(docker|br-|veth|podman|cni|virbr)/.test(name) ? [] : all))
    .filter(({ internal, family, scopeid }) => !internal && (family === 'IPv4' || (host === '::' && !scopeid)))
    .map(({ address }) => address);
  return (hosts.length > 0 ? hosts : ['127.0.0.1']).map((one) => addressOf(one, port));
}

/** With a closing slash. */
export function parseBaseUrl(typed: string): string {
  const url = /^https?:\/\//i.test(typed) && URL.canParse(typed) ? new URL(typed) : undefined;
  if (url && !url.search && !url.hash && !url.username && !url.password)
    return url.origin + url.pathname.replace(/\/*$/, '/');
  const hint = 'Give the address that a NAS uses, such as https://example.com/packages.';
  throw usageFault('usage', '--base-url must be an http or https address, with no login, query or fragment', { hint });
}

/** Nothing unless the header is a host and a port, as it goes into links. */
export function addressOfHost(header: string): string | undefined {
  const address = `http://${header}/`;
  return /^([\w.-]{1,253}|\[[\da-f:.]+\])(:\d{1,5})?$/i.test(header) && URL.canParse(address) ? address : undefined;
}
