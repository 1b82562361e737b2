import { request as requestHttp, type IncomingMessage, type OutgoingHttpHeaders } from 'node:http';
import { request as requestHttps } from 'node:https';
import { HttpProxyAgent } from 'http-proxy-agent';
import { HttpsProxyAgent } from 'https-proxy-agent';
import { getProxyForUrl } from 'proxy-from-env';

const MAX_REDIRECTS = 10;
const IDLE_TIMEOUT_MS = 60_000;

export interface HttpRequest {
  headers?: OutgoingHttpHeaders;
  /** Makes it a POST. */
  body?: Buffer;
  signal: AbortSignal;
}

function requestOnce(url: URL, { headers, body, signal }: HttpRequest): Promise<IncomingMessage> {
  const secure = url.protocol === 'https:';
  const proxy = getProxyForUrl(url.href);
  const agent = !proxy ? false : secure ? new HttpsProxyAgent(proxy) : new HttpProxyAgent(proxy);
  return new Promise((resolve, reject) => {
    const options = {
      method: body ? 'POST' : 'GET',
      agent,
      signal,
      timeout: IDLE_TIMEOUT_MS,
      headers: { 'user-agent': 'synobuild', ...headers },
    };
    const request = (secure ? requestHttps : requestHttp)(url, options, resolve).on('error', reject);
    request.on('timeout', () => request.destroy(new Error('the server has been silent for a minute'))).end(body);
  });
}

/** Obeys http_proxy, https_proxy and no_proxy, and follows redirects. */
export async function httpRequest(address: string, request: HttpRequest): Promise<IncomingMessage> {
  let url = new URL(address);
  for (let hops = 0; hops <= MAX_REDIRECTS; hops++) {
    const response = await requestOnce(url, request);
    const { location } = response.headers;
    if (!location || ![301, 302, 303, 307, 308].includes(response.statusCode ?? 0)) return response;
    response.destroy();
    url = new URL(location, url);
  }
  throw new Error('it redirects without end');
}
