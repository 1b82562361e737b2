import { extname } from 'node:path';
import type { FastifyError, FastifyInstance, FastifyReply, FastifyRequest } from 'fastify';
import { IMAGE_TYPES } from '../package/offers/icons';
import { ICONS_FOLDER, PACKAGES_FOLDER } from '../package/offers/offer';
import { addressOf, addressOfHost } from './addresses';
import { isUnchanged, openOffer, sendPackage } from './downloads';
import { BadRequest, isFromNas, readQuestion, type Fields } from './protocol';
import type { Body, Site } from './site';

const OUR_PATHS = new RegExp(`^($|\\?|${PACKAGES_FOLDER}/[^/?]+/|${ICONS_FOLDER}/[^/?]+($|\\?))`);

export interface Routing {
  site: () => Site;
  baseUrl?: string;
  /** A file is not what the index holds. */
  onStale: () => void;
}

/** A proxy may pass the base's path on, or take it away. */
export function withoutBase(url: string, baseUrl: string | undefined): string {
  const base = baseUrl ? new URL(baseUrl).pathname.slice(0, -1) : '';
  const rest = url.startsWith(base) ? /^(?:\/|(?=\?|$))(.*)/.exec(url.slice(base.length))?.[1] : undefined;
  return rest !== undefined && OUR_PATHS.test(rest) ? `/${rest}` : url;
}

function sendText(reply: FastifyReply, status: number, text: string): FastifyReply {
  return reply.code(status).type('text/plain; charset=utf-8').send(`${text}\n`);
}

function sendBody(request: FastifyRequest, reply: FastifyReply, type: string, { bytes, tag }: Body): FastifyReply {
  reply.header('cache-control', 'no-cache');
  if (request.method !== 'POST' && isUnchanged(request, reply, tag)) return reply.code(304).send();
  return reply.type(type).send(bytes);
}

function addRefusals(app: FastifyInstance): void {
  app.addHook('onRequest', (request, reply, next) => {
    reply.header('x-content-type-options', 'nosniff');
    const allowed = ['GET', 'HEAD', ...(/^\/+($|\?)/.test(request.url) ? ['POST'] : [])];
    if (allowed.includes(request.method)) return next();
    sendText(reply.headers({ allow: allowed.join(', '), connection: 'close' }), 405, 'This source is read-only.');
  });
  app.setNotFoundHandler((_, reply) =>
    sendText(reply, 404, "There is no such file, or it has been replaced. The source's page lists what there is."),
  );
  app.setErrorHandler(({ statusCode = 500, message, stack }: FastifyError, request, reply) => {
    if (statusCode >= 500) request.log.error({ stack }, message);
    return sendText(reply, statusCode, statusCode < 500 ? message : 'The server failed. Its log says why.');
  });
}

export function addRoutes(app: FastifyInstance, { site, baseUrl, onStale }: Routing): void {
  const addressFor = ({ headers: { host }, socket }: FastifyRequest): string => {
    const address =
      baseUrl ?? (host ? addressOfHost(host) : addressOf(socket.localAddress ?? '', socket.localPort ?? 0));
    if (!address) throw new BadRequest(400, 'The Host header names no host.');
    return address;
  };
  addRefusals(app);
  // The query may hold the NAS's serial number, so it is never logged.
  app.addHook('onResponse', ({ method, url, ip, log }, { statusCode: status, elapsedTime }, next) => {
    const path = url.split('?')[0]?.slice(0, 300);
    log.info({ method, path, from: ip, status, ms: Math.round(elapsedTime) }, 'request');
    next();
  });

  app.route<{ Querystring: Fields; Body?: Fields }>({
    method: ['GET', 'POST'],
    url: '/',
    handler(request, reply) {
      const [fields, address] = [{ ...request.query, ...request.body }, addressFor(request)];
      if (request.method !== 'POST' && !isFromNas(fields))
        return sendBody(request, reply, 'text/html; charset=utf-8', site().page(address));
      const question = readQuestion(fields);
      const { platforms, model, build, channel } = question;
      request.log = request.log.child({ arch: platforms[0], model, build, channel });
      return sendBody(request, reply, 'application/json', site().answer(question, address));
    },
  });

  app.route<{ Params: { digest: string; name: string } }>({
    method: ['GET', 'HEAD'],
    url: `/${PACKAGES_FOLDER}/:digest/:name`,
    async handler(request, reply) {
      const { digest, name } = request.params;
      for (const offer of site().byLink.get(`${PACKAGES_FOLDER}/${digest}/${name}`) ?? []) {
        const file = await openOffer(offer);
        if (file) return sendPackage(request, reply, offer, file);
        onStale();
      }
      return reply.callNotFound();
    },
  });

  app.get<{ Params: { name: string } }>(`/${ICONS_FOLDER}/:name`, async (request, reply) => {
    const icon = await site().icon(request.params.name);
    const extension = extname(request.params.name).slice(1) as keyof typeof IMAGE_TYPES;
    return icon ? sendBody(request, reply, IMAGE_TYPES[extension], icon) : reply.callNotFound();
  });
}
