import { BlockList, isIP } from 'node:net';
import { usageFault } from '../diagnostics/diagnostic';

const SCHEMES = ['http:', 'https:', 'socks4:', 'socks4a:', 'socks5:', 'socks5h:'];

function variable(env: NodeJS.ProcessEnv, name: string): [name: string, value: string] | undefined {
  const given = [name, name.toUpperCase()].find((one) => env[one]?.trim());
  return given === undefined ? undefined : [given, env[given]?.trim() ?? ''];
}

function isInRange(address: string, range: string): boolean {
  const [network = '', bits] = range.replace(/[[\]]/g, '').split('/');
  const version = isIP(address);
  const [length, most] = [Number(bits), version === 4 ? 32 : 128];
  if (isIP(network) !== version || (bits !== undefined && !(/^\d+$/.test(bits) && length <= most))) return false;
  const [list, family] = [new BlockList(), version === 4 ? 'ipv4' : 'ipv6'] as const;
  list.addSubnet(network, bits === undefined ? most : length, family);
  return list.check(address, family);
}

/** As for curl, a name stands for itself and all below it, and an address may be a range. A port narrows either. */
function isExempt({ hostname, port, protocol }: URL, list: string): boolean {
  const host = hostname.replace(/^\[|\]$|\.$/g, '');
  return list.split(/[\s,]+/).some((entry) => {
    const [, name = entry, only] = /^([^:]+|\[.*\]):(\d+)$/.exec(entry) ?? [];
    if (only && only !== (port || (protocol === 'https:' ? '443' : '80'))) return false;
    if (name === '*') return true;
    const domain = name.toLowerCase().replace(/^\*?\.|\.$/g, '');
    return isIP(host) ? isInRange(host, name) : domain !== '' && `.${host}`.endsWith(`.${domain}`);
  });
}

/** The proxy for an address, by the variables that curl reads. */
export function proxyFor(url: URL, env: NodeJS.ProcessEnv = process.env): URL | undefined {
  const [name, value] = variable(env, `${url.protocol.slice(0, -1)}_proxy`) ?? variable(env, 'all_proxy') ?? [];
  if (!value || isExempt(url, variable(env, 'no_proxy')?.[1] ?? '')) return undefined;
  const whole = (value.includes('://') ? value : `http://${value}`).replace(/^socks:/i, 'socks5h:');
  const proxy = URL.canParse(whole) ? new URL(whole) : undefined;
  if (!proxy || !SCHEMES.includes(proxy.protocol)) {
    const hint = 'Set it to one such as http://HOST:3128 or socks5h://HOST:1080, or unset it.';
    throw usageFault('bad-variable', `${name} is not the address of an HTTP or SOCKS proxy`, { hint });
  }
  if (proxy.protocol !== 'https:' && !/:\d+\/?$/.test(whole)) proxy.port = '1080';
  return proxy;
}
