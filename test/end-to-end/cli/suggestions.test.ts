import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { lendParts } from '../../support/cross';
import { helpTexts } from '../../support/help';
import { makeSpk } from '../../support/spk';
import { REPOSITORY, tempFolder, Workspace, writeFiles, X64 } from '../../support/workspace';

const suggested = ({ diagnostics }) => /(?:run|with): synobuild (.*)/i.exec(diagnostics[0].hint)?.[1].split(' ');

test('every command that a message suggests has the flags that it is given', async () => {
  const help = Object.entries(await helpTexts(new Workspace()));
  const sources = readdirSync(join(REPOSITORY, 'src'), { recursive: true }).filter((name) => name.endsWith('.ts'));
  const commands = sources.flatMap(
    (name) =>
      readFileSync(join(REPOSITORY, 'src', name), 'utf8').match(/(?<=(?:: |["'`])synobuild )[a-z]+ [^"'`.,\\\n]*/g) ??
      [],
  );
  const wrong = commands.filter((command) => {
    const [, text] = help.filter(([name]) => name && `${command} `.startsWith(`${name} `)).at(-1) ?? [];
    return text && command.match(/(?<= )--?[a-z][a-z-]*/g)?.some((flag) => !text.includes(flag));
  });
  expect([commands.length > 15, wrong]).toEqual([true, []]);
});

test('what is missing offline is put down to the command that fetches it', async () => {
  const workspace = Object.assign(new Workspace({ plain: { build: 'true' }, other: { build: 'go version' } }), {
    home: tempFolder(),
  });
  const offline = async (...args) => suggested(await workspace.json([...args, '--runner', 'local', '--offline']));
  expect(await offline('rehearse', await makeSpk())).toEqual(['rehearse', '--prepare']);
  expect(await offline(...X64, 'plain')).toEqual(['env', 'deploy', '--toolchain', 'open', ...X64]);
  // env deploy would not bring Go.
  expect(await offline(...X64, 'other')).toBeUndefined();
});

test('the command for a damaged lock cures it', async () => {
  // An update drops Debian's index, which the seed must keep.
  const workspace = Object.assign(new Workspace({ app: { build: 'true' } }), { home: lendParts() });
  writeFiles(workspace.root, { 'synobuild.lock': '<<<<<<< ours\n: :' });
  await workspace.run([...suggested(await workspace.build([...X64, 'app'])), '--runner', 'local']);
  expect((await workspace.build([...X64, 'app'])).status).toBe(0);
});
