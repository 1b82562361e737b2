import { createReadStream, existsSync, statSync } from 'node:fs';
import { createServer } from 'node:http';
import { createServer as createTlsServer } from 'node:https';
import { basename, join } from 'node:path';

/** Listens on loopback, and resolves to the server's address. */
export function listen(server) {
  return new Promise((resolve) =>
    server.listen(0, '127.0.0.1', () => resolve(`http://127.0.0.1:${server.address().port}`)),
  );
}

/** A mock of Synology's download service, which serves the files of a folder. Given a certificate, it speaks TLS. */
export class ToolkitServer {
  requests = [];
  /** Answers a request in the server's place by returning true. */
  interfere = () => false;

  constructor(folder, certificate) {
    this.folder = folder;
    this.scheme = certificate ? 'https' : 'http';
    this.server = certificate ? createTlsServer({ cert: certificate.cert, key: certificate.key }) : createServer();
    this.server.on('request', (request, response) => {
      const url = new URL(request.url, this.url);
      this.requests.push({ path: url.pathname, range: request.headers.range });
      if (this.interfere(url, response, request)) return;
      if (url.pathname === '/api') this.#list(url.searchParams, response);
      else this.#send(join(this.folder, basename(url.pathname)), request, response);
    });
  }

  async start() {
    this.url = (await listen(this.server)).replace('http', this.scheme);
    this.env = { SYNOBUILD_TOOLKIT_API: `${this.url}/api` };
    return this;
  }

  stop() {
    this.server.closeAllConnections();
    return new Promise((resolve) => this.server.close(resolve));
  }

  downloadsOf(name) {
    return this.requests.filter(({ path }) => path.endsWith(`/${name}`));
  }

  #list(query, response) {
    const [version, platform] = [query.get('version'), query.get('platform')];
    const names =
      platform === 'base'
        ? [`base_env-${version}.txz`]
        : ['dev.txz', 'env.txz', 'dev.tgz', 'env.tgz'].map((end) => `ds.${platform}-${version}.${end}`);
    const present =
      query.get('identify') === 'toolkit' ? names.filter((name) => existsSync(join(this.folder, name))) : [];
    response.end(JSON.stringify({ fileList: present.map((name) => `${this.url}/${version}/${platform}/${name}`) }));
  }

  #send(file, { headers }, response) {
    if (!existsSync(file)) return response.writeHead(404).end();
    const { size, mtimeMs } = statSync(file);
    const etag = `"${size}-${mtimeMs}"`;
    const start = (headers['if-range'] ?? etag) === etag ? Number(/\d+/.exec(headers.range)?.[0] ?? 0) : 0;
    const range = start > 0 && { 'content-range': `bytes ${start}-${size - 1}/${size}` };
    response.writeHead(range ? 206 : 200, { etag, 'content-length': size - start, ...range });
    createReadStream(file, { start }).pipe(response);
  }
}
