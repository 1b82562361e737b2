import { createWriteStream, existsSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import type { IncomingMessage } from 'node:http';
import { PassThrough, type Transform } from 'node:stream';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { createBrotliDecompress, createUnzip } from 'node:zlib';
import { errorCode, Fault, machineFault, messageOf } from '../diagnostics/diagnostic';
import { shownUrl } from '../support/text';

export const NOT_FOUND = 'download-not-found';
export const OTHER_SOURCES =
  'Pass --mirror URL or -t FOLDER to get it elsewhere. Synology has withdrawn some old toolkits.';
const ATTEMPTS = 5;
const FIRST_PAUSE_MS = 250;
const MAX_PAUSE_MS = 120_000;

export interface Transfer {
  signal: AbortSignal;
  progress(text: string): void;
  /** For many small files from one server. */
  keepAlive?: boolean;
}

/** An answer after which the server wants to be asked again. */
class Busy extends Error {
  constructor(
    message: string,
    readonly pauseMs = 0,
  ) {
    super(message);
  }
}

/** Throws a Fault for an answer that asking again will not change. */
function expectSuccess(response: IncomingMessage, url: string, pauseMs = 0): void {
  const status = response.statusCode ?? 0;
  if (status === 200 || status === 206) return;
  response.destroy();
  const answer = `${status} ${response.statusMessage ?? ''}`.trim();
  if (pauseMs > MAX_PAUSE_MS) {
    const message = `${shownUrl(url)} answers ${answer}, and asks for a pause of ${Math.ceil(pauseMs / 60_000)} minutes`;
    throw machineFault('download', message, { hint: 'Run it again after that. It goes on where it stopped.' });
  }
  if (status >= 500 || [408, 416, 429].includes(status)) throw new Busy(`the server answers ${answer}`, pauseMs);
  const code = status === 404 ? NOT_FOUND : 'download';
  throw machineFault(code, `${shownUrl(url)} answers ${answer}`, { hint: OTHER_SOURCES });
}

/** An attempt after which `headway` has grown does not count. */
async function retrying<Result>(
  url: string,
  context: Transfer,
  attempt: () => Promise<Result>,
  headway = (): number => 0,
): Promise<Result> {
  for (let failures = 0, best = headway(); ;) {
    try {
      return await attempt();
    } catch (thrown) {
      context.signal.throwIfAborted();
      if (thrown instanceof Fault || ['ENOSPC', 'EACCES', 'EROFS'].includes(errorCode(thrown) ?? '')) throw thrown;
      if (/CERT|UNABLE_TO_VERIFY/.test(errorCode(thrown) ?? '')) {
        throw machineFault('download', `The certificate of ${shownUrl(url)} is not trusted: ${messageOf(thrown)}`, {
          hint: "If it is your mirror's or your proxy's own, set NODE_EXTRA_CA_CERTS to the file of its authority.",
        });
      }
      failures = headway() > best ? 0 : failures + 1;
      best = Math.max(best, headway());
      const reason = messageOf(thrown) || errorCode(thrown);
      if (failures >= ATTEMPTS) {
        const hint = 'Check the network and the proxy variables, then run it again. It goes on where it stopped.';
        throw machineFault('download', `${shownUrl(url)} could not be downloaded: ${reason}`, { hint });
      }
      context.progress(`trying again: ${reason}`);
      const asked = thrown instanceof Busy ? thrown.pauseMs : 0;
      await sleep(Math.max(FIRST_PAUSE_MS * 2 ** failures, asked), undefined, { signal: context.signal });
    }
  }
}

type Answer = [response: IncomingMessage, check: () => void];

async function ask(url: string, headers: Record<string, string>, { signal, keepAlive }: Transfer): Promise<Answer> {
  const { httpRequest, requestedPauseMs } = await import('./client');
  const response = await httpRequest(url, { headers, signal, keepAlive });
  return [response, (): void => expectSuccess(response, url, requestedPauseMs(response))];
}

/** For a server that compresses although it was asked not to. Many call a .gz file's own compression an encoding. */
function decoderFor({ headers, url = '' }: IncomingMessage, asked: string): Transform | undefined {
  const encoding = headers['content-encoding']?.trim().toLowerCase() || 'identity';
  const isGzipFile = [url, asked].some((one) => /\.t?gz$/.test(new URL(one).pathname));
  if (encoding === 'identity' || (isGzipFile && encoding.endsWith('gzip'))) return undefined;
  if (['gzip', 'x-gzip', 'deflate'].includes(encoding)) return createUnzip();
  if (encoding === 'br') return createBrotliDecompress();
  throw machineFault('download', `${shownUrl(asked)} is sent in the encoding "${encoding}"`, { hint: OTHER_SOURCES });
}

export function fetchText(url: string, context: Transfer): Promise<string> {
  return retrying(url, context, async () => {
    const [response, check] = await ask(url, {}, context);
    check();
    return pipeline(response, decoderFor(response, url) ?? new PassThrough(), text);
  });
}

/** What tells one version of a file from another. A weak ETag does not. */
function validatorOf({ headers: { etag, 'last-modified': modified } }: IncomingMessage): string {
  return (etag?.startsWith('"') ? etag : modified) ?? '';
}

/** The file's whole size, if a partial answer carries on from `start` in the version that we have. */
function continuation(response: IncomingMessage, start: number, validator: string): number | undefined {
  const [, from, to, total] = /^bytes (\d+)-(\d+)\/(\d+|\*)$/.exec(response.headers['content-range'] ?? '') ?? [];
  const isSame = start === 0 || (validatorOf(response) || validator) === validator;
  // Without a total, only an answer that the range is past the end would tell.
  return Number(from) === start && Number(to) >= start && total !== '*' && isSame ? Number(total) : undefined;
}

/** The file appears only when it is whole. What an earlier attempt or run got is kept, if the server's file is the same. */
export async function downloadFile(url: string, file: string, context: Transfer): Promise<void> {
  const [partial, tagFile] = [`${file}.partial`, `${file}.tag`];
  const length = (): number => statSync(partial, { throwIfNoEntry: false })?.size ?? 0;

  /** Whether the file is now whole. */
  const fetchMore = async (): Promise<boolean> => {
    const validator = existsSync(tagFile) ? readFileSync(tagFile, 'utf8') : '';
    const offset = validator ? length() : 0;
    const headers: Record<string, string> = offset > 0 ? { range: `bytes=${offset}-`, 'if-range': validator } : {};
    const [response, check] = await ask(url, headers, context);
    if (response.statusCode === 416) rmSync(partial, { force: true });
    check();
    const [decoder, isPart] = [decoderFor(response, url), response.statusCode === 206];
    const total = isPart
      ? continuation(response, offset, validator)
      : Number(response.headers['content-length'] ?? NaN);
    if (total === undefined || (isPart && decoder)) {
      response.destroy();
      rmSync(partial, { force: true });
      throw new Error('the server sent another range, or a part of another version');
    }
    const start = isPart ? offset : 0;
    if (start === 0) writeFileSync(partial, '');
    // Ranges count encoded bytes, so a decoded file cannot be resumed.
    if (start === 0) writeFileSync(tagFile, decoder ? '' : validatorOf(response));

    let [received, shown] = [start, -1];
    const counting = async function* (chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
      for await (const chunk of chunks) {
        received += chunk.length;
        const megabytes = Math.round(received / 1e6);
        if (megabytes > shown) context.progress(`${megabytes}${total ? ` of ${Math.round(total / 1e6)}` : ''} MB`);
        shown = megabytes;
        yield chunk;
      }
    };
    await pipeline(response, counting, decoder ?? new PassThrough(), createWriteStream(partial, { flags: 'a' }));
    if (!isPart || received === total) return true;
    if (received > start && received < total && readFileSync(tagFile, 'utf8')) return false;
    rmSync(partial);
    throw new Error('the server sent a part of another size than it said');
  };

  const attempt = async (): Promise<void> => {
    while (!(await fetchMore()));
  };
  await retrying(url, context, attempt, length);
  renameSync(partial, file);
  rmSync(tagFile);
}
