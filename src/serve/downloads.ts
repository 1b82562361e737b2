import { createHash } from 'node:crypto';
import { constants, open, type FileHandle } from 'node:fs/promises';
import { Readable } from 'node:stream';
import type { FastifyReply, FastifyRequest } from 'fastify';
import fresh from 'fresh';
import parseRange from 'range-parser';
import { machineFault } from '../diagnostics/diagnostic';
import type { Offer } from '../package/offers/offer';
import { stampOf } from '../package/offers/package-files';

/** The file, if it is still the one that was indexed. Whatever takes its name later cannot reach this handle. */
export async function openOffer({ path, stamp }: Offer): Promise<FileHandle | undefined> {
  // Without O_NONBLOCK, a pipe in its place would never open.
  const file = await open(path, constants.O_RDONLY | constants.O_NONBLOCK).catch(() => undefined);
  if (file && stampOf(await file.stat()) === stamp) return file;
  await file?.close();
  return undefined;
}

/**
 * The bytes that were indexed, or an error before the first that differs: an open file can still be written to, and
 * its dates need not show it. Closes the file when it is done.
 */
export function offeredBytes({ path, pieces }: Offer, file: FileHandle, from = 0, to = Infinity): Readable {
  async function* checked(): AsyncGenerator<Buffer> {
    for (const { start, length, sha256 } of pieces.filter((one) => one.start <= to && one.start + one.length > from)) {
      const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(length), 0, length, start);
      if (bytesRead < length || createHash('sha256').update(buffer).digest('hex') !== sha256)
        throw machineFault('package-changed', `${path} changed while it was read`, { hint: 'Try again.' });
      yield buffer.subarray(Math.max(from - start, 0), to + 1 - start);
    }
  }
  return Readable.from(checked(), { objectMode: false }).on('close', () => void file.close().catch(() => undefined));
}

/** Sets the ETag, and says whether the client has that already. */
export function isUnchanged({ headers }: FastifyRequest, reply: FastifyReply, tag: string): boolean {
  reply.header('etag', `"${tag}"`);
  return fresh(headers, { etag: `"${tag}"` });
}

/** HTTP lets a server answer with the whole file, which we do for several ranges and for what cannot be read. */
function rangeAsked({ headers }: FastifyRequest, { size, sha256 }: Offer): parseRange.Range | 'whole' | 'beyond' {
  const { range, 'if-range': condition = `"${sha256}"` } = headers;
  if (!range?.startsWith('bytes=') || condition !== `"${sha256}"`) return 'whole';
  const ranges = parseRange(size, range, { combine: true });
  // The last N bytes of a shorter file are all of it.
  if (ranges === -1) return /^bytes=-0*[1-9]/.test(range) ? 'whole' : 'beyond';
  return (ranges !== -2 && ranges.length === 1 && ranges[0]) || 'whole';
}

/** Closes the file when it is done. */
export async function sendPackage(
  request: FastifyRequest,
  reply: FastifyReply,
  offer: Offer,
  file: FileHandle,
): Promise<FastifyReply> {
  const range = rangeAsked(request, offer);
  const withoutBody = async (status: number): Promise<FastifyReply> => {
    await file.close();
    return reply.code(status).send();
  };
  reply.headers({ 'accept-ranges': 'bytes', 'cache-control': 'no-cache, no-transform' });
  if (isUnchanged(request, reply, offer.sha256)) return withoutBody(304);
  if (range === 'beyond') {
    reply.header('content-range', `bytes */${offer.size}`);
    return withoutBody(416);
  }
  const { start, end } = range === 'whole' ? { start: 0, end: offer.size - 1 } : range;
  const status = range === 'whole' ? 200 : 206;
  if (range !== 'whole') reply.header('content-range', `bytes ${start}-${end}/${offer.size}`);
  reply.headers({
    'content-type': 'application/octet-stream',
    'content-disposition': `attachment; filename="${offer.fileName}"`,
    'content-length': end - start + 1,
  });
  if (request.method === 'HEAD') return withoutBody(status);
  return reply.code(status).send(offeredBytes(offer, file, start, end));
}
