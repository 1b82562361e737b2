import { readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:http';
import { join } from 'node:path';
import { gzipSync } from 'node:zlib';
import { downloadFile } from '../../../src/http/download';
import { listen } from '../../support/toolkit-server';
import { tempFolder } from '../../support/workspace';

const NEW = 'abcdefghij';

/** `answer` returns a status, headers and a body. `kept` is what an earlier run left: some bytes, and their validator. */
async function download(answer, { kept = undefined, name = 'file', login = '' } = {}) {
  const requests = [];
  const server = createServer(({ url, headers }, response) => {
    requests.push({ url, ...headers, at: Date.now() });
    const [status, fields, body] = answer(Number(/\d+/.exec(headers.range)?.[0] ?? 0), requests);
    response.writeHead(status, fields).end(body);
  });
  const file = join(tempFolder(), 'file');
  if (kept) ['partial', 'tag'].forEach((end, index) => writeFileSync(`${file}.${end}`, kept[index]));
  const url = `${(await listen(server)).replace('//', `//${login}`)}/${name}`;
  await downloadFile(url, file, { signal: new AbortController().signal, progress() {} }).finally(() => server.close());
  return { bytes: readFileSync(file), text: readFileSync(file, 'utf8'), requests };
}

const part = (from, length, etag = '"new"') => {
  const body = NEW.slice(from, from + length);
  return [206, { etag, 'content-range': `bytes ${from}-${from + body.length - 1}/${NEW.length}` }, body];
};

test('a short part is not taken for the rest', async () => {
  const { text, requests } = await download((from) => part(from, 3), { kept: ['ab', '"new"'] });
  expect([text, requests.map(({ range }) => range)]).toEqual([NEW, ['bytes=2-', 'bytes=5-', 'bytes=8-']]);
});

test.each(['"old"', ''])('what was kept under the validator %j is not joined to another version', async (validator) => {
  const { text } = await download((from) => (from ? part(from, 99) : [200, { etag: '"new"' }, NEW]), {
    kept: ['01234', validator],
  });
  expect(text).toBe(NEW);
});

test('Retry-After is obeyed, unless it is long', async () => {
  const { requests } = await download((_, { length }) =>
    length === 1 ? [429, { 'retry-after': '1' }] : [200, {}, NEW],
  );
  expect(requests[1].at - requests[0].at).toBeGreaterThan(950);
  await expect(download(() => [503, { 'retry-after': '3600' }])).rejects.toThrow('asks for a pause of 60 minutes');
});

test('an encoding is declined, and undone if it comes all the same', async () => {
  const packed = gzipSync(NEW);
  const answer = () => [200, { 'content-encoding': 'gzip' }, packed];
  expect(await download(answer)).toMatchObject({ text: NEW, requests: [{ 'accept-encoding': 'identity' }] });
  expect((await download(answer, { name: 'a.tar.gz' })).bytes).toEqual(packed);
});

test('a login follows an absolute redirect to the same origin', async () => {
  const answer = (_, [{ host }, second]) => (second ? [200, {}, NEW] : [302, { location: `http://${host}/moved` }]);
  const { requests } = await download(answer, { login: 'me:secret@' });
  expect(requests[1]).toMatchObject({ url: '/moved', authorization: `Basic ${btoa('me:secret')}` });
});
