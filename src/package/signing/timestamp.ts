import { randomUUID } from 'node:crypto';
import { setTimeout as sleep } from 'node:timers/promises';
import { errorCode, machineFault, messageOf } from '../../diagnostics/diagnostic';
import { httpRequest, readBounded } from '../../http/client';
import { shownUrl } from '../../support/text';
import { readSignatureFile } from './signature-file';

const ATTEMPTS = 3;
const PAUSE_MS = 500;
const MAX_ANSWER = 1 << 20;

async function ask(server: string, signature: string, signal: AbortSignal): Promise<Buffer> {
  const boundary = randomUUID();
  const head =
    'Content-Disposition: form-data; name="file"; filename="signature.asc"\r\nContent-Type: application/octet-stream';
  const body = Buffer.from(`--${boundary}\r\n${head}\r\n\r\n${signature}\r\n--${boundary}--\r\n`);
  const headers = { 'content-type': `multipart/form-data; boundary=${boundary}` };
  const response = await httpRequest(server, { body, signal, headers });
  const answer = await readBounded(response, MAX_ANSWER);
  if (response.statusCode !== 200) throw new Error(`it answers ${response.statusCode}`);
  const read = await readSignatureFile(answer).catch(() => undefined);
  if (!read?.timestamp || read.armored.trim() !== signature.trim())
    throw new Error('its answer is not our signature, signed');
  return answer;
}

/** The server answers with a message of its own that wraps the signature. That is what a package holds. */
export async function timestamp(
  signature: string,
  server: string,
  timeoutSeconds: number,
  stop: AbortSignal,
): Promise<Buffer> {
  for (let attempt = 1; ; attempt++) {
    const limit = AbortSignal.timeout(timeoutSeconds * 1000);
    try {
      return await ask(server, signature, AbortSignal.any([stop, limit]));
    } catch (thrown) {
      stop.throwIfAborted();
      const reason = limit.aborted
        ? `it did not answer within ${timeoutSeconds} s`
        : messageOf(thrown) || errorCode(thrown);
      if (attempt === ATTEMPTS) {
        throw machineFault('timestamp', `${shownUrl(server)} gave no timestamp in ${ATTEMPTS} attempts: ${reason}`, {
          hint: 'Name another with --timestamp-server. With "none" the signature has no timestamp, which DSM may refuse.',
        });
      }
      await sleep(PAUSE_MS * attempt, undefined, { signal: stop });
    }
  }
}
