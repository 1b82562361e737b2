/** The help of each command, by its words. That of synobuild itself is under ''. */
export async function helpTexts(workspace, words = []) {
  const { stdout } = await workspace.run([...words, '--help']);
  const listed = (stdout.split('Commands:')[1] ?? '').split('Examples:')[0].matchAll(/^ {2}(?!help)([a-z]+)/gm);
  const texts = { [words.join(' ')]: stdout };
  for (const [, name] of listed) Object.assign(texts, await helpTexts(workspace, [...words, name]));
  return texts;
}

export const flagsIn = (help) =>
  [...help.matchAll(/^ {2}(-[\w-]+(?:, -[\w-]+)*)/gm)].flatMap(([, spellings]) => spellings.split(', '));
