import { createServer, request } from 'node:http';
import { findEngine } from '../../../src/runner/docker/engine';
import { listen } from '../../support/toolkit-server';
import { DOCKER_HOST, testWithDocker } from '../../support/workspace';

let server;
afterEach(() => server?.close());

testWithDocker("an engine is reached below a proxy's path", async () => {
  server = createServer(({ url }, response) => {
    if (!url.startsWith('/a/b/')) return response.writeHead(404).end();
    const target = { socketPath: DOCKER_HOST.replace('unix://', ''), path: url.slice('/a/b'.length), agent: false };
    request(target, (answer) => answer.pipe(response.writeHead(answer.statusCode))).end();
  });
  const address = (await listen(server)).replace('http', 'tcp');
  const docker = await findEngine({ DOCKER_HOST: `${address}/a/b/` });
  expect(await docker.info()).toMatchObject({ OSType: 'linux' });
});
