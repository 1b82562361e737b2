import { RUNNERS, Workspace } from './workspace';

/** The path of a package, the findings of its rehearsal, and the last script that ran. */
export async function rehearsed(workspace, { path, dsm }, runner = 'local') {
  const args = ['rehearse', '--runner', runner, '--settle', '1', '-v', dsm, path];
  const { diagnostics, actions } = await workspace.json(args);
  return [path, diagnostics, actions.at(-1).action];
}

export function testTemplates(dsm, platform, more = []) {
  test(`the templates and the example build, lint clean and rehearse on DSM ${dsm} for ${platform}`, async () => {
    const workspace = Workspace.withExamples();
    const templates = ['c', 'autotools', 'script', 'web', ...more];
    for (const template of templates)
      expect((await workspace.run(['init', `my-${template}`, '--template', template])).status).toBe(0);
    const { packages, diagnostics } = await workspace.built([
      '-p',
      platform,
      '-v',
      dsm,
      '--lint',
      'fail',
      'myproject',
      ...templates.map((name) => `my-${name}`),
    ]);
    expect([packages.length, diagnostics]).toEqual([templates.length + 1, []]);
    const results = await Promise.all(
      packages.map((one) => rehearsed(workspace, one, one.name === 'my-c' ? RUNNERS.at(-1) : 'local')),
    );
    expect(results).toEqual(packages.map(({ path }) => [path, [], 'postuninst']));
  });
}
