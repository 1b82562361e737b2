import { existsSync, readFileSync } from 'node:fs';
import { request as requestHttp, type Agent, type IncomingMessage, type OutgoingHttpHeaders } from 'node:http';
import { request as requestHttps } from 'node:https';
import { pipeline, type Readable } from 'node:stream';
import { checkServerIdentity, rootCertificates, type PeerCertificate } from 'node:tls';
import { HttpProxyAgent } from 'http-proxy-agent';
import { HttpsProxyAgent } from 'https-proxy-agent';
import { proxyFor } from './proxy';

const MAX_REDIRECTS = 10;
const IDLE_TIMEOUT_MS = 60_000;
const PROXY_TIMEOUT_MS = 15_000;

export interface HttpRequest {
  /** The default is GET, or POST where there is a body. */
  method?: string;
  headers?: OutgoingHttpHeaders;
  body?: Buffer | (() => Readable);
  /** Forbids a redirect to take the body to another host. */
  secretBody?: boolean;
  /** Certificates to trust beside the usual ones. */
  authorities?: readonly string[];
  /** Keeps the connection for the next request. A server may have closed it by then, so the caller must retry. */
  keepAlive?: boolean;
  signal: AbortSignal;
}

/** Naming any authority makes Node forget these. */
export function usualAuthorities(): string[] {
  const extra = process.env.NODE_EXTRA_CA_CERTS;
  return [...rootCertificates, ...(extra && existsSync(extra) ? [readFileSync(extra, 'utf8')] : [])];
}

/** `signal` ends its connection to the proxy, which a request cannot reach until the tunnel stands. */
async function agentFor(url: URL, signal: AbortSignal): Promise<Agent | false> {
  const proxy = proxyFor(url);
  if (!proxy) return false;
  if (!proxy.protocol.startsWith('socks'))
    return url.protocol === 'https:' ? new HttpsProxyAgent(proxy, { signal }) : new HttpProxyAgent(proxy, { signal });
  return (await import('./socks')).socksAgent(proxy, url, signal);
}

async function requestOnce(
  url: URL,
  { method, headers, body, authorities, keepAlive, signal }: HttpRequest,
): Promise<IncomingMessage> {
  signal.throwIfAborted();
  const connecting = new AbortController();
  const agent = await agentFor(url, connecting.signal);
  return new Promise((resolve, reject) => {
    const options = {
      method: method ?? (body ? 'POST' : 'GET'),
      ca: authorities?.length ? [...usualAuthorities(), ...authorities] : undefined,
      // In a proxy's tunnel, Node would check a server that is named by its address against "localhost".
      checkServerIdentity: (_: string, certificate: PeerCertificate): Error | undefined =>
        checkServerIdentity(url.hostname.replace(/^\[|\]$/g, ''), certificate),
      agent: agent || (keepAlive ? undefined : false),
      signal,
      timeout: IDLE_TIMEOUT_MS,
      headers: { 'user-agent': 'synobuild', 'accept-encoding': 'identity', ...headers },
    };
    const giveUp = (reason: Error): void => {
      reject(reason);
      connecting.abort();
    };
    const cancel = (): void => giveUp(signal.reason as Error);
    const timer = setTimeout(() => giveUp(new Error('the proxy does not answer')), PROXY_TIMEOUT_MS);
    const connected = (): void => {
      clearTimeout(timer);
      signal.removeEventListener('abort', cancel);
    };
    signal.addEventListener('abort', cancel);
    const request = (url.protocol === 'https:' ? requestHttps : requestHttp)(url, options, resolve);
    request.on('error', reject).on('error', connected).on('socket', connected);
    request.on('timeout', () => request.destroy(new Error('the server has been silent for a minute')));
    if (typeof body === 'function') pipeline(body(), request, () => undefined);
    else request.end(body);
  });
}

/** As curl does, a login in the address goes along to the same origin. */
function nextAddress(location: string, from: URL, first: URL): URL {
  const next = new URL(location, from);
  if (next.origin === first.origin && !next.username) [next.username, next.password] = [first.username, first.password];
  return next;
}

function withoutHeaders(request: HttpRequest, names: readonly string[]): HttpRequest {
  const kept = Object.entries(request.headers ?? {}).filter(([name]) => !names.includes(name));
  return { ...request, headers: Object.fromEntries(kept) };
}

/** Obeys http_proxy, https_proxy and no_proxy, and follows redirects. The response's `url` is where they ended. */
export async function httpRequest(address: string, first: HttpRequest): Promise<IncomingMessage> {
  let [url, request] = [new URL(address), first];
  const { origin } = url;
  for (let hops = 0; hops <= MAX_REDIRECTS; hops++) {
    if (url.origin !== origin && request.secretBody && request.body)
      throw new Error(`it redirects a login to ${url.origin}`);
    // A registry sends its blobs from other hosts, which must not get the password.
    const sent = url.origin === origin ? request : withoutHeaders(request, ['authorization']);
    const response = await requestOnce(url, sent);
    const { location } = response.headers;
    if (!location || ![301, 302, 303, 307, 308].includes(response.statusCode ?? 0))
      return Object.assign(response, { url: url.href });
    response.destroy();
    // 303 says that the request is done, and where its result is.
    if (response.statusCode === 303 && request.method !== 'HEAD')
      request = { ...withoutHeaders(request, ['content-type', 'content-length']), method: 'GET', body: undefined };
    url = nextAddress(location, url, new URL(address));
  }
  throw new Error('it redirects without end');
}

/** How long a busy server asks to be left alone, in seconds or until a date. */
export function requestedPauseMs({ headers }: IncomingMessage): number | undefined {
  const asked = headers['retry-after'] ?? '';
  const pause = /^\d+$/.test(asked) ? Number(asked) * 1000 : Date.parse(asked) - Date.now();
  return Number.isNaN(pause) ? undefined : Math.max(pause, 0);
}

export async function readBounded(stream: Readable, limit: number): Promise<Buffer> {
  const chunks: Buffer[] = [];
  let length = 0;
  for await (const chunk of stream as AsyncIterable<Buffer>) {
    if ((length += chunk.length) > limit) throw new Error('its answer is too long');
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}
