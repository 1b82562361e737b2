/** The path of a package, the findings of its rehearsal, and the last script that ran. */
export async function rehearsed(workspace, { path, dsm }, runner = 'local') {
  const args = ['rehearse', '--runner', runner, '--settle', '1', '-v', dsm, path];
  const { diagnostics, actions } = await workspace.json(args);
  return [path, diagnostics, actions.at(-1).action];
}
