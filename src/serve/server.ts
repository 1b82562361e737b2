import { once as firstEvent } from 'node:events';
import type { AddressInfo } from 'node:net';
import { setTimeout as sleep } from 'node:timers/promises';
import { setFlagsFromString } from 'node:v8';
import formBody from '@fastify/formbody';
import fastify, { LogController, type FastifyBaseLogger, type FastifyInstance } from 'fastify';
import pino from 'pino';
import { loadCatalog } from '../catalog/load';
import { errorCode, machineFault, messageOf, usageFault, type Diagnostic } from '../diagnostics/diagnostic';
import { PackageIndex } from '../package/offers/package-index';
import { readKeyFile } from '../package/signing/openpgp';
import { addressesOf, isLoopback, parseBaseUrl } from './addresses';
import { addRoutes, withoutBase } from './routes';
import { Site } from './site';

export interface ServeRequest {
  folders: readonly string[];
  host: string;
  port: number;
  baseUrl?: string;
  keyFiles: readonly string[];
}

export interface Serving {
  /** What to paste into Package Center. Several, on a machine with several networks. */
  addresses: string[];
  /** Where the server itself listens. */
  listening: string;
  isReachable: boolean;
  files: number;
}

/** Package Center's requests have some 300 bytes. */
const MAX_REQUEST_BYTES = 16 << 10;
const REQUEST_MS = 10_000;
/** For a download that has stalled. */
const IDLE_MS = 120_000;
const MAX_CONNECTIONS = 1000;
/** For the downloads under way at the end. `docker stop` waits ten seconds. */
const GRACE_MS = 3000;
/** Lines are dropped rather than heaped up, if nobody reads them. */
const MAX_UNWRITTEN_LOG = 4 << 20;

/** Of a secret key, only the public half is taken. */
async function publicKeys(files: readonly string[]): Promise<string[]> {
  const keys = (await Promise.all(files.map(readKeyFile))).flat();
  return [...new Set(keys.map((key) => key.toPublic().armor().trim()))];
}

async function createApp(log: FastifyBaseLogger, baseUrl: string | undefined): Promise<FastifyInstance> {
  const app = fastify({
    loggerInstance: log,
    logController: new LogController({ disableRequestLogging: true }),
    bodyLimit: MAX_REQUEST_BYTES,
    requestTimeout: REQUEST_MS,
    connectionTimeout: IDLE_MS,
    http: { maxHeaderSize: MAX_REQUEST_BYTES, headersTimeout: REQUEST_MS, connectionsCheckingInterval: 1000 },
    routerOptions: { maxParamLength: 200, ignoreDuplicateSlashes: true },
    rewriteUrl: ({ url = '/' }) => withoutBase(url, baseUrl),
  });
  app.server.maxConnections = MAX_CONNECTIONS;
  app.removeAllContentTypeParsers();
  await app.register(formBody);
  return app;
}

async function listen(app: FastifyInstance, { host, port }: ServeRequest): Promise<AddressInfo> {
  try {
    await app.listen({ host, port });
    return app.server.address() as AddressInfo;
  } catch (thrown) {
    const code = errorCode(thrown) ?? '';
    if (['EADDRNOTAVAIL', 'ENOTFOUND', 'EAI_AGAIN', 'EINVAL', 'EAFNOSUPPORT'].includes(code)) {
      const hint = '--host 0.0.0.0 listens on all that it has. A port goes into --port.';
      throw usageFault('usage', `This machine has no address ${host}`, { hint });
    }
    const message =
      code === 'EADDRINUSE' ? `Port ${port} is in use` : `Port ${port} cannot be opened: ${messageOf(thrown)}`;
    throw machineFault('port', message, { hint: 'Choose another with --port. Those below 1024 are for root.' });
  }
}

async function stop(app: FastifyInstance): Promise<void> {
  const closed = app.close();
  await Promise.race([closed, sleep(GRACE_MS, undefined, { ref: false })]);
  app.server.closeAllConnections();
  await closed;
}

/** Serves until the signal aborts. Logs to stderr. */
export async function serve(
  request: ServeRequest,
  signal: AbortSignal,
  onReady: (serving: Serving) => void,
): Promise<void> {
  // Left alone, V8 lets some 100 MB of garbage pile up before it collects.
  setFlagsFromString('--semi-space-growth-factor=1');
  setFlagsFromString('--heap-growing-percent=30');
  const baseUrl = request.baseUrl === undefined ? undefined : parseBaseUrl(request.baseUrl);
  const [catalog, keyrings] = [await loadCatalog(), await publicKeys(request.keyFiles)];
  const lines = pino.destination({ dest: 2, sync: false, maxLength: MAX_UNWRITTEN_LOG });
  const log = pino({ base: null, timestamp: pino.stdTimeFunctions.isoTime }, lines);
  const onWarning = ({ message, file }: Diagnostic): void => log.warn({ file }, message);
  const opening = PackageIndex.open(request.folders, { catalog, signal, onWarning });
  // A large file may take a while yet.
  const index = await Promise.race([opening, firstEvent(signal, 'abort').then(() => undefined)]);
  if (!index || signal.aborted) return;

  let site = new Site(index.packages, catalog, keyrings);
  const currentSite = (): Site =>
    site.packages === index.packages ? site : (site = new Site(index.packages, catalog, keyrings));
  const app = await createApp(log, baseUrl);
  addRoutes(app, { site: currentSite, baseUrl, onStale: () => index.lookAgain() });
  const { address, port } = await listen(app, request);
  try {
    const own = addressesOf(address, port);
    const addresses = baseUrl ? [baseUrl] : own;
    const following = index.follow(() => log.info({ files: currentSite().byLink.size }, 'The packages have changed'));
    onReady({ addresses, listening: own[0] ?? '', isReachable: !addresses.every(isLoopback), files: site.byLink.size });
    await following;
  } finally {
    await stop(app);
    log.info('Stopped');
    lines.end();
    await Promise.race([firstEvent(lines, 'close'), sleep(500, undefined, { ref: false })]);
  }
}
