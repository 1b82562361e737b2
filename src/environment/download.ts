import { createWriteStream, existsSync, readFileSync, renameSync, rmSync, statSync, writeFileSync } from 'node:fs';
import type { IncomingMessage } from 'node:http';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { setTimeout as sleep } from 'node:timers/promises';
import { errorCode, Fault, machineFault, messageOf } from '../diagnostics/diagnostic';
import { shownUrl } from '../text/text';
import type { Unpacking } from './archive-layer';

export const NOT_FOUND = 'download-not-found';
export const OTHER_SOURCES =
  'Pass --mirror URL or -t FOLDER to get it elsewhere. Synology has withdrawn some old toolkits.';
const ATTEMPTS = 5;
const FIRST_PAUSE_MS = 250;

/** Throws a Fault for an answer that asking again will not change. */
function expectSuccess(response: IncomingMessage, url: string): void {
  const status = response.statusCode ?? 0;
  if (status === 200 || status === 206) return;
  response.destroy();
  const answer = `${status} ${response.statusMessage ?? ''}`.trim();
  if (status >= 500 || [408, 416, 429].includes(status)) throw new Error(`the server answers ${answer}`);
  throw machineFault(status === 404 ? NOT_FOUND : 'download', `${shownUrl(url)} answers ${answer}`, {
    hint: OTHER_SOURCES,
  });
}

/** An attempt after which `headway` has grown does not count. */
async function retrying<Result>(
  url: string,
  context: Unpacking,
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
        throw machineFault('download', `${shownUrl(url)} could not be downloaded: ${reason}`, {
          hint: 'Check the network and the proxy variables, then run it again. It goes on where it stopped.',
        });
      }
      context.progress(`trying again: ${reason}`);
      await sleep(FIRST_PAUSE_MS * 2 ** failures, undefined, { signal: context.signal });
    }
  }
}

export function fetchText(url: string, context: Unpacking): Promise<string> {
  return retrying(url, context, async () => {
    const response = await (await import('../http/client')).httpRequest(url, { signal: context.signal });
    expectSuccess(response, url);
    return text(response);
  });
}

/** The file appears only when it is whole. What an earlier attempt or run got is kept, if the server's file is the same. */
export async function downloadFile(url: string, file: string, context: Unpacking): Promise<void> {
  const [partial, tagFile] = [`${file}.partial`, `${file}.tag`];
  const length = (): number => statSync(partial, { throwIfNoEntry: false })?.size ?? 0;

  const attempt = async (): Promise<void> => {
    const tag = existsSync(tagFile) ? readFileSync(tagFile, 'utf8') : '';
    const resume = length() > 0 ? { range: `bytes=${length()}-`, ...(tag && { 'if-range': tag }) } : {};
    const response = await (
      await import('../http/client')
    ).httpRequest(url, { headers: resume, signal: context.signal });
    const { etag, 'last-modified': modified, 'content-range': range, 'content-length': remaining } = response.headers;
    const start = response.statusCode === 206 ? Number(/^bytes (\d+)-/.exec(range ?? '')?.[1]) : 0;
    const misplaced = response.statusCode === 206 && start !== length();
    if (misplaced || response.statusCode === 416) rmSync(partial, { force: true });
    expectSuccess(response, url);
    if (misplaced) {
      response.destroy();
      throw new Error('the server sent another range');
    }
    writeFileSync(tagFile, (etag?.startsWith('"') ? etag : modified) ?? '');

    const total = remaining === undefined ? '' : ` of ${Math.round((start + Number(remaining)) / 1e6)}`;
    let received = start;
    let shown = -1;
    const counting = async function* (chunks: AsyncIterable<Buffer>): AsyncGenerator<Buffer> {
      for await (const chunk of chunks) {
        received += chunk.length;
        if (Math.round(received / 1e6) > shown) context.progress(`${(shown = Math.round(received / 1e6))}${total} MB`);
        yield chunk;
      }
    };
    await pipeline(response, counting, createWriteStream(partial, { flags: start > 0 ? 'a' : 'w' }));
  };

  await retrying(url, context, attempt, length);
  renameSync(partial, file);
  rmSync(tagFile);
}
