import { existsSync, readFileSync } from 'node:fs';
import { request as requestHttp, type IncomingMessage, type OutgoingHttpHeaders } from 'node:http';
import { request as requestHttps } from 'node:https';
import { pipeline, type Readable } from 'node:stream';
import { checkServerIdentity, rootCertificates, type PeerCertificate } from 'node:tls';
import { HttpProxyAgent } from 'http-proxy-agent';
import { HttpsProxyAgent } from 'https-proxy-agent';
import { getProxyForUrl } from 'proxy-from-env';

const MAX_REDIRECTS = 10;
const IDLE_TIMEOUT_MS = 60_000;

export interface HttpRequest {
  /** The default is GET, or POST where there is a body. */
  method?: string;
  headers?: OutgoingHttpHeaders;
  body?: Buffer | (() => Readable);
  /** Forbids a redirect to take the body to another host. */
  secretBody?: boolean;
  /** Certificates to trust beside the usual ones. */
  authorities?: readonly string[];
  signal: AbortSignal;
}

/** Naming any authority makes Node forget these. */
function usualAuthorities(): string[] {
  const extra = process.env.NODE_EXTRA_CA_CERTS;
  return [...rootCertificates, ...(extra && existsSync(extra) ? [readFileSync(extra, 'utf8')] : [])];
}

function requestOnce(url: URL, { method, headers, body, authorities, signal }: HttpRequest): Promise<IncomingMessage> {
  const secure = url.protocol === 'https:';
  const proxy = getProxyForUrl(url.href);
  const agent = !proxy ? false : secure ? new HttpsProxyAgent(proxy) : new HttpProxyAgent(proxy);
  return new Promise((resolve, reject) => {
    const options = {
      method: method ?? (body ? 'POST' : 'GET'),
      ca: authorities?.length ? [...usualAuthorities(), ...authorities] : undefined,
      // In a proxy's tunnel, Node would check a server that is named by its address against "localhost".
      checkServerIdentity: (_: string, certificate: PeerCertificate): Error | undefined =>
        checkServerIdentity(url.hostname.replace(/^\[|\]$/g, ''), certificate),
      agent,
      signal,
      timeout: IDLE_TIMEOUT_MS,
      headers: { 'user-agent': 'synobuild', ...headers },
    };
    const request = (secure ? requestHttps : requestHttp)(url, options, resolve).on('error', reject);
    request.on('timeout', () => request.destroy(new Error('the server has been silent for a minute')));
    if (typeof body === 'function') pipeline(body(), request, () => undefined);
    else request.end(body);
  });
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
    const response = await requestOnce(
      url,
      url.origin === origin ? request : withoutHeaders(request, ['authorization']),
    );
    const { location } = response.headers;
    if (!location || ![301, 302, 303, 307, 308].includes(response.statusCode ?? 0))
      return Object.assign(response, { url: url.href });
    response.destroy();
    // 303 says that the request is done, and where its result is.
    if (response.statusCode === 303 && request.method !== 'HEAD')
      request = { ...withoutHeaders(request, ['content-type', 'content-length']), method: 'GET', body: undefined };
    url = new URL(location, url);
  }
  throw new Error('it redirects without end');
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
