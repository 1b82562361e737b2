import type { IncomingMessage } from 'node:http';
import { readBounded } from '../../http/client';
import { remember } from '../../support/memo';
import { explanationOf, parseObject, patientRequest, textOf } from './answers';
import { mergeScopes, parseChallenges } from './challenge';
import type { Access } from './credentials';

const CLIENT_ID = 'synobuild';
const MAX_ANSWER = 1 << 20;
/** The default, and the least that a token service may give. */
const TOKEN_SECONDS = 60;
const RENEW_EARLY_SECONDS = 10;

interface TokenRequest {
  realm: string;
  service?: string;
  scopes: string[];
}

/** Keeps the Authorization header for one registry. */
export class Login {
  #header?: string;
  #granted?: { request: TokenRequest; renewAt: number };
  /** Transfers that start together are all challenged, and share one token. */
  readonly #underWay = new Map<string, Promise<string>>();

  constructor(
    private readonly host: string,
    private readonly access: Access,
    private readonly signal: AbortSignal,
  ) {}

  /** The end of a message about a refusal. */
  get advice(): string {
    return `${this.access.trouble ? `, and ${this.access.trouble}` : ''}. Run: docker login ${this.host}`;
  }

  /** Renews a token before it expires, as a refusal could cost a whole upload. */
  async header(): Promise<string | undefined> {
    const granted = this.#granted;
    return granted && Date.now() >= granted.renewAt ? this.#obtain(granted.request) : this.#header;
  }

  /** The header that meets a challenge, if we have one. `scope` is for a challenge that names none. */
  async answer(challenge: string, scope: string, secure: boolean): Promise<string | undefined> {
    const bearer = parseChallenges(challenge).find(({ scheme }) => scheme === 'bearer')?.parameters;
    if (!bearer) return (this.#header = this.#basic());
    if (this.access.registryToken) return (this.#header = `Bearer ${this.access.registryToken}`);
    const realm = bearer.get('realm') ?? '';
    if (!/^https?:/i.test(realm) || !URL.canParse(realm)) throw new Error('it names no token service');
    if (secure && !/^https:/i.test(realm)) throw new Error('its token service has no TLS');
    // A token for a read must not take the place of one that a write is using.
    const scopes = [...(this.#granted?.request.scopes ?? []), ...(bearer.get('scope') || scope).split(' ')];
    return this.#obtain({ realm, service: bearer.get('service'), scopes: mergeScopes(scopes.filter(Boolean)) });
  }

  #basic(): string | undefined {
    const { username, password = '' } = this.access;
    return username && `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}`;
  }

  #obtain(request: TokenRequest): Promise<string> {
    const key = JSON.stringify(request);
    return remember(this.#underWay, key, () => this.#fetchToken(request).finally(() => this.#underWay.delete(key)));
  }

  async #fetchToken(request: TokenRequest): Promise<string> {
    const response = (await this.#askWithIdentityToken(request)) ?? (await this.#askWithPassword(request));
    const status = response.statusCode ?? 0;
    if (status !== 200) {
      // OAuth refuses a stale identity token with 400.
      const advice = [400, 401, 403].includes(status) ? this.advice : '';
      throw new Error(`its token service answers ${status}${await explanationOf(response)}${advice}`);
    }
    const answer = parseObject(await readBounded(response, MAX_ANSWER));
    const token = textOf(answer.token) ?? textOf(answer.access_token);
    if (!token || /[^ -~]/.test(token)) throw new Error('its token service gives no token');
    // issued_at is by another clock than ours.
    const seconds = Math.max(Number(answer.expires_in) || 0, TOKEN_SECONDS) - RENEW_EARLY_SECONDS;
    this.#granted = { request, renewAt: Date.now() + seconds * 1000 };
    return (this.#header = `Bearer ${token}`);
  }

  /** Nothing if there is no such token, or the service knows no OAuth. */
  async #askWithIdentityToken({ realm, service = '', scopes }: TokenRequest): Promise<IncomingMessage | undefined> {
    const { identityToken, authorities } = this.access;
    if (!identityToken) return undefined;
    const form = new URLSearchParams({
      grant_type: 'refresh_token',
      refresh_token: identityToken,
      client_id: CLIENT_ID,
      service,
      scope: scopes.join(' '),
    });
    const response = await patientRequest(realm, {
      body: Buffer.from(form.toString()),
      secretBody: true,
      headers: { 'content-type': 'application/x-www-form-urlencoded' },
      authorities,
      signal: this.signal,
    });
    if (response.statusCode !== 404 && response.statusCode !== 405) return response;
    response.destroy();
    return undefined;
  }

  #askWithPassword({ realm, service, scopes }: TokenRequest): Promise<IncomingMessage> {
    const url = new URL(realm);
    if (service) url.searchParams.set('service', service);
    for (const scope of scopes) url.searchParams.append('scope', scope);
    const authorization = this.#basic();
    const headers = authorization ? { authorization } : {};
    return patientRequest(url.href, { headers, authorities: this.access.authorities, signal: this.signal });
  }
}
