import type { IncomingMessage } from 'node:http';
import { setTimeout as sleep } from 'node:timers/promises';
import { httpRequest, readBounded, requestedPauseMs, type HttpRequest } from '../../http/client';

const ATTEMPTS = 4;
/** A build is better off without its cache than waiting longer. */
const MAX_PAUSE_MS = 30_000;
const FIRST_PAUSE_MS = 1000;
const MAX_ERROR_BODY = 1 << 16;
const MAX_EXPLANATION = 300;

/** The fields of a JSON object. Anything else has none. */
export function fieldsOf(value: unknown): Record<string, unknown> {
  return typeof value === 'object' && value !== null ? (value as Record<string, unknown>) : {};
}

export function parseObject(text: Buffer | string): Record<string, unknown> {
  try {
    return fieldsOf(JSON.parse(text.toString()));
  } catch {
    return {};
  }
}

export function textOf(value: unknown): string | undefined {
  return typeof value === 'string' && value !== '' ? value : undefined;
}

/** Infinite where another attempt is of no use. */
function pauseAfter(response: IncomingMessage, attempt: number): number {
  const { statusCode } = response;
  if (statusCode !== 429 && statusCode !== 503) return Infinity;
  const pause = requestedPauseMs(response);
  if (pause !== undefined) return pause;
  return statusCode === 429 ? FIRST_PAUSE_MS * 2 ** (attempt - 1) : Infinity;
}

/** Asks again when the server is busy for a short while. */
export async function patientRequest(url: string, request: HttpRequest): Promise<IncomingMessage> {
  for (let attempt = 1; ; attempt++) {
    const response = await httpRequest(url, request);
    const pause = pauseAfter(response, attempt);
    if (attempt === ATTEMPTS || pause > MAX_PAUSE_MS) return response;
    response.destroy();
    await sleep(pause, undefined, { signal: request.signal });
  }
}

/** It may be any JSON. */
function detailOf(detail: unknown): string | undefined {
  return Object.keys(fieldsOf(detail)).length > 0 ? JSON.stringify(detail) : textOf(detail);
}

/** What the body of a refusal says, in a registry's form or in OAuth's: " (DENIED: over quota)", or nothing. */
export async function explanationOf(response: IncomingMessage): Promise<string> {
  const body = parseObject(await readBounded(response, MAX_ERROR_BODY).catch(() => ''));
  const errors: Record<string, unknown>[] = Array.isArray(body.errors)
    ? body.errors.map(fieldsOf)
    : [{ code: body.error, message: body.error_description }];
  const lines = errors
    .map(({ code, message, detail }) => [code, message, detailOf(detail)].filter(textOf).join(': '))
    .filter(Boolean);
  // It goes to a terminal.
  const text = [...new Set(lines)].join('; ').replace(/\p{Cc}+/gu, ' ');
  return text && ` (${text.slice(0, MAX_EXPLANATION)})`;
}
