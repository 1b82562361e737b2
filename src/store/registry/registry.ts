import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import type { IncomingMessage } from 'node:http';
import { Readable } from 'node:stream';
import { errorCode } from '../../core/diagnostic';
import { httpRequest, readBounded, type HttpRequest } from '../../core/http';
import type { RegistryAddress } from './address';
import { DOCKER_HUB, type Access } from './credentials';

const MANIFEST_TYPE = 'application/vnd.oci.image.manifest.v1+json';
const MAX_DOCUMENT = 4 << 20;
const MAX_BLOB_IN_MEMORY = 256 << 20;

export interface Descriptor {
  mediaType: string;
  digest: string;
  size: number;
  annotations?: Record<string, string>;
}

export interface Manifest {
  config: Descriptor;
  layers: Descriptor[];
}

/** The registry works, but what it holds is wrong. */
export class BadContent extends Error {}

function digestOfBytes(bytes: Buffer): string {
  return `sha256:${createHash('sha256').update(bytes).digest('hex')}`;
}

/** One repository, through the OCI distribution API. */
export class Registry {
  #scheme: string;
  #authorization?: string;

  constructor(
    readonly address: RegistryAddress,
    readonly access: Access,
    private readonly signal: AbortSignal,
  ) {
    this.#scheme = address.plain ? 'http' : 'https';
  }

  async hasManifest(tag: string): Promise<boolean> {
    return (await this.#call(`manifests/${tag}`, { method: 'HEAD' }, [200, 404])).resume().statusCode === 200;
  }

  async getManifest(tag: string): Promise<Manifest | undefined> {
    const response = await this.#call(`manifests/${tag}`, {}, [200, 404]);
    const bytes = await readBounded(response, MAX_DOCUMENT);
    if (response.statusCode === 404) return undefined;
    const promised = response.headers['docker-content-digest'];
    if (String(promised).startsWith('sha256:') && promised !== digestOfBytes(bytes))
      throw new BadContent('its manifest has another digest than stated');
    return JSON.parse(bytes.toString()) as Manifest;
  }

  /** Returns the manifest's digest. */
  async putManifest(tag: string, manifest: Manifest): Promise<string> {
    const body = Buffer.from(JSON.stringify({ schemaVersion: 2, mediaType: MANIFEST_TYPE, ...manifest }));
    (
      await this.#call(`manifests/${tag}`, { method: 'PUT', body, headers: { 'content-type': MANIFEST_TYPE } }, [201])
    ).resume();
    return digestOfBytes(body);
  }

  /** Many registries refuse to delete, and that is no fault. */
  async deleteManifest(digest: string): Promise<void> {
    (await this.#call(`manifests/${digest}`, { method: 'DELETE' }, [202, 400, 401, 403, 404, 405])).resume();
  }

  /** Fails at its end if the bytes are not those of the digest. */
  async *getBlob({ digest, size }: Descriptor): AsyncGenerator<Buffer> {
    if (!/^sha256:[\da-f]{64}$/.test(digest)) throw new BadContent('it names a blob by no SHA-256');
    const response = await this.#call(`blobs/${digest}`, {}, [200, 404]);
    const hash = createHash('sha256');
    let length = 0;
    for await (const chunk of response as AsyncIterable<Buffer>) {
      if (response.statusCode === 404 || (length += chunk.length) > size) break;
      hash.update(chunk);
      yield chunk;
    }
    if (`sha256:${hash.digest('hex')}` !== digest || length !== size)
      throw new BadContent('a blob is missing, or has another digest than stated');
  }

  readBlob(descriptor: Descriptor): Promise<Buffer> {
    return readBounded(Readable.from(this.getBlob(descriptor)), MAX_BLOB_IN_MEMORY);
  }

  /** `content` is the bytes, or the path of a file. */
  async putBlob(descriptor: Descriptor, content: Buffer | string): Promise<Descriptor> {
    const { digest, size } = descriptor;
    if ((await this.#call(`blobs/${digest}`, { method: 'HEAD' }, [200, 404])).resume().statusCode === 200)
      return descriptor;
    const started = (await this.#call('blobs/uploads/', { method: 'POST', body: Buffer.alloc(0) }, [202])).resume();
    const upload = new URL(started.headers.location ?? '', this.#url('blobs/uploads/'));
    upload.searchParams.set('digest', digest);
    const body = typeof content === 'string' ? (): Readable => createReadStream(content) : content;
    const headers = { 'content-type': 'application/octet-stream', 'content-length': size };
    (await this.#call(upload.href, { method: 'PUT', body, headers }, [201])).resume();
    return descriptor;
  }

  putBytes(mediaType: string, bytes: Buffer): Promise<Descriptor> {
    return this.putBlob({ mediaType, digest: digestOfBytes(bytes), size: bytes.length }, bytes);
  }

  #url(path: string): URL {
    const { host, repository } = this.address;
    return new URL(path, `${this.#scheme}://${host === 'docker.io' ? DOCKER_HUB : host}/v2/${repository}/`);
  }

  async #send(path: string, request: Partial<HttpRequest>): Promise<IncomingMessage> {
    const url = this.#url(path);
    const authorization = url.origin === this.#url('').origin && this.#authorization;
    const headers = { accept: MANIFEST_TYPE, ...(authorization && { authorization }), ...request.headers };
    try {
      return await httpRequest(url.href, {
        ...request,
        headers,
        authorities: this.access.authorities,
        signal: this.signal,
      });
    } catch (thrown) {
      // As Docker does, on this machine only.
      if (
        url.protocol === 'http:' ||
        errorCode(thrown) !== 'EPROTO' ||
        !/^(localhost|127\.[\d.]+|\[::1\])$/.test(url.hostname)
      )
        throw thrown;
      this.#scheme = 'http';
      return this.#send(path.replace(/^https:/, 'http:'), request);
    }
  }

  async #call(path: string, request: Partial<HttpRequest>, expected: number[]): Promise<IncomingMessage> {
    let response = await this.#send(path, request);
    if (response.statusCode === 401) {
      this.#authorization = await this.#answer(response.resume().headers['www-authenticate'] ?? '');
      response = await this.#send(path, request);
    }
    if (expected.includes(response.statusCode ?? 0)) return response;
    response.destroy();
    const advice = [401, 403].includes(response.statusCode ?? 0) ? `. Run: docker login ${this.address.host}` : '';
    throw new Error(`it answers ${response.statusCode} to a ${request.method ?? 'GET'}${advice}`);
  }

  async #answer(challenge: string): Promise<string | undefined> {
    const { username, password, authorities } = this.access;
    const basic = username && `Basic ${Buffer.from(`${username}:${password}`).toString('base64')}`;
    if (!/^bearer /i.test(challenge)) return basic;
    const {
      realm = '',
      service,
      scope = '',
    } = Object.fromEntries([...challenge.matchAll(/(\w+)="([^"]*)"/g)].map(([, name = '', value]) => [name, value]));
    const url = new URL(realm);
    if (url.protocol !== 'https:' && this.#scheme === 'https') throw new Error('its token service has no TLS');
    if (service) url.searchParams.set('service', service);
    for (const one of scope.split(' ').filter(Boolean)) url.searchParams.append('scope', one);
    const response = await httpRequest(url.href, {
      headers: basic ? { authorization: basic } : {},
      authorities,
      signal: this.signal,
    });
    const answer = await readBounded(response, MAX_DOCUMENT);
    if (response.statusCode !== 200) return undefined;
    const { token, access_token } = JSON.parse(answer.toString()) as Record<string, string>;
    return `Bearer ${token ?? access_token}`;
  }
}
