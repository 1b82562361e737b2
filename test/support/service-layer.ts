import { cpSync } from 'node:fs';
import { join } from 'node:path';
import { told } from './rehearsal';
import { REPOSITORY, Workspace } from './workspace';

export const rehearse = (workspace, ...args) =>
  workspace.json(['rehearse', '--runner', 'local', '--settle', '0', ...args]);
export const outputOf = ({ actions }) => actions.map(({ output }) => output).join('');

export function testServiceLayer(dsm) {
  test(`the service layer holds on DSM ${dsm}`, async () => {
    const workspace = new Workspace();
    cpSync(join(REPOSITORY, 'test/fixtures/service'), workspace.path('source/app'), { recursive: true });
    const result = await rehearse(workspace, '-p', 'avoton', '-v', dsm, '--set', 'secret=a "$b\\', 'app');
    expect(told(result)).toBe('0');
    expect(
      outputOf(result)
        .split('\n')
        .filter((line) => line && !line.startsWith('[not simulated]')),
    ).toEqual([
      ...['hook before-install sb-app ***', 'hook after-install secret=***', 'share written'],
      ...[
        'running 0 2',
        'crashed 3 1',
        'reused 3 1',
        'no way, ***',
        'stubborn exited with status 7',
        'failed 3 0',
        'killed 3 0',
      ],
      ...[
        'as sb-app with ***',
        'hook before-upgrade',
        'hook after-upgrade',
        'hook before-uninstall',
        'hook after-uninstall kept',
      ],
    ]);
  });
}
