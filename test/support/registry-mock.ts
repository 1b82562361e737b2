import { createServer } from 'node:http';
import { text } from 'node:stream/consumers';
import { parseAddress } from '../../src/store/registry/address';
import { Registry } from '../../src/store/registry/registry';
import { listen } from './toolkit-server';

const { signal } = new AbortController();
const servers = [];
afterAll(() => servers.forEach((server) => server.close()));

/** A server on loopback. `answer` returns a status, headers and a body. */
export async function serve(answer) {
  const requests = [];
  const server = createServer(async (incoming, response) => {
    const { method, url, headers } = incoming;
    const body = await text(incoming);
    const request = { method, url, headers, body, form: new URLSearchParams(body || url.split('?')[1]) };
    requests.push(request);
    const [status, fields, content = ''] = answer(request);
    response.writeHead(status, fields).end(typeof content === 'string' ? content : JSON.stringify(content));
  });
  servers.push(server);
  return { url: await listen(server), requests };
}

export const client = ({ url }, access = {}) =>
  new Registry(parseAddress(`oci+${url}/builds`), { authorities: [], ...access }, signal);
