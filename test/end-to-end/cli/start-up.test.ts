import { join } from 'node:path';
import { REPOSITORY, Workspace, X64 } from '../../support/workspace';

const env = { NODE_OPTIONS: `--require ${JSON.stringify(join(REPOSITORY, 'test/support/list-modules.cjs'))}` };

test('runs with nothing to build load no code for HTTP or TLS', async () => {
  const workspace = Workspace.withExamples();
  const build = ['--runner', 'local', ...X64, 'myproject'];
  expect((await workspace.run(build)).status).toBe(0);
  for (const args of [['--version'], ['deps', ...X64, 'myproject'], build]) {
    const { status, stderr } = await workspace.run(args, { env });
    expect(status).toBe(0);
    expect(stderr).toMatch(/^NativeModule fs$/m);
    expect(stderr.match(/^NativeModule (https?|tls)$/gm)).toBeNull();
  }
});
