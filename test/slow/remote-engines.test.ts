import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { userInfo } from 'node:os';
import { join } from 'node:path';
import { createServer } from 'node:tls';
import { findProgram } from '../../src/support/process';
import { asRoot } from '../../tools/engine/engine.cjs';
import { freePort, makeCertificate, SERVERS, startService } from '../support/services';
import { listen } from '../support/toolkit-server';
import {
  DOCKER_HOST,
  output,
  REPOSITORY,
  tempFolder,
  testWithDocker,
  Workspace,
  writeFiles,
  X64,
} from '../support/workspace';

const build = (env, runner = 'docker') => Workspace.withExamples(runner).build([...X64, 'myproject'], { env });
let same;

beforeAll(async () => {
  same = {
    status: 0,
    diagnostics: [],
    runner: 'docker',
    packages: [{ sha256: (await build({}, 'local')).packages[0].sha256 }],
  };
});

testWithDocker('tcp:// with TLS', async () => {
  const { cert, key, folder } = makeCertificate();
  // The engine has a network of its own, so this stands in for its TLS port.
  const server = createServer({ cert, key, ca: cert, requestCert: true }, (client) => {
    const engine = connect(DOCKER_HOST.replace('unix://', ''));
    for (const socket of [client, engine]) socket.on('error', () => undefined);
    client.pipe(engine).pipe(client);
  });
  const env = { DOCKER_HOST: (await listen(server)).replace('http', 'tcp'), DOCKER_TLS_VERIFY: '1' };
  try {
    expect(await build({ ...env, DOCKER_CERT_PATH: folder })).toMatchObject(same);
    expect(await build({ ...env, DOCKER_CERT_PATH: makeCertificate().folder })).toMatchObject({
      status: 3,
      diagnostics: [{ code: 'engine-down' }],
    });
  } finally {
    server.close();
  }
});

testWithDocker("ssh://, with the system's ssh and its config", async () => {
  const [folder, port] = [tempFolder(), await freePort()];
  const at = (name) => join(folder, name);
  for (const name of ['host', 'user']) output('ssh-keygen', '-q', '-t', 'ed25519', '-N', '', '-f', at(name));
  writeFiles(folder, {
    sshd_config: `ListenAddress 127.0.0.1:${port}\nHostKey ${at('host')}\nAuthorizedKeysFile ${at('user.pub')}\nStrictModes no\nUsePAM no\nPasswordAuthentication no\nPidFile none\nSetEnv DOCKER_HOST=${DOCKER_HOST}\n`,
    known_hosts: `[127.0.0.1]:${port} ${readFileSync(at('host.pub'))}`,
    config: `Host builder\nHostName 127.0.0.1\nPort ${port}\nIdentityFile ${at('user')}\nUserKnownHostsFile ${at('known_hosts')}\nBatchMode yes\n`,
    // ssh finds its config through the password file, not through HOME.
    'bin/ssh': `#!/bin/sh\nexec ${findProgram('ssh')} -F ${at('config')} "$@"\n`,
  });
  const stop = await startService(
    [
      'bash',
      join(REPOSITORY, 'test', 'support', 'sshd.sh'),
      join(SERVERS, 'usr/sbin/sshd'),
      '-D',
      '-e',
      '-f',
      at('sshd_config'),
    ],
    { host: '127.0.0.1', port },
  );
  const env = { PATH: `${at('bin')}:${process.env.PATH}`, DOCKER_HOST: `ssh://${userInfo().username}@builder` };
  try {
    expect(await build(env)).toMatchObject(same);
    writeFiles(folder, { known_hosts: '' });
    expect(await build(env)).toMatchObject({
      status: 3,
      diagnostics: [{ message: expect.stringContaining('Host key verification failed') }],
    });
  } finally {
    await stop();
  }
});

testWithDocker("Podman's socket", async () => {
  const folder = tempFolder();
  const stop = await startService([...asRoot, 'bash', join(REPOSITORY, 'test', 'support', 'podman.sh'), folder], {
    path: join(folder, 'podman.sock'),
  });
  try {
    expect(await build({ DOCKER_HOST: `unix://${folder}/podman.sock` })).toMatchObject(same);
  } finally {
    await stop();
  }
});
