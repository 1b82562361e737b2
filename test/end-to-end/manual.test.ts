import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { DROP_INS } from '../../src/scaffold/drop-in-names';
import { schemasOf } from '../../src/project/settings';
import { PROVIDERS } from '../../src/providers';
import { parseSettings } from '../../src/project/settings-schema';
import { anchorsOf, blocksOf, commandsIn, commandsOf, linksOf, PAGES, proseOf, spansOf } from '../support/manual-pages';
import { Parser } from '../support/manual-parser';
import { NEEDS_AN_ENGINE, NOT_RUN, SLOW_PAGES, testPagesOf, toRun } from '../support/manual-runs';
import { STAGES } from '../support/manual-stages';
import { installScript, REPOSITORY, Workspace, X64 } from '../support/workspace';

/** Spans of the prose that look like flags or commands of ours, and belong to other tools or a project's name. */
const FOREIGN_FLAGS = {
  'docs/reference/build-systems.md': ['--cross-file', '--host', '--target'],
  'docs/reference/caching.md': ['-flto', '-fprofile-use'],
  'docs/reference/spk-yaml.md': ['-p1', '-p0'],
  'docs/reference/python-and-node.md': ['--omit=dev'],
  'docs/reference/synobuildconf.md': ['--dirty', '-virtual-32', 'install -o'],
  'docs/reference/toolchains.md': [
    '-flto',
    '-I/usr/include',
    '-L/usr/lib',
    '-Werror',
    '-static',
    '-ldl',
    '-std=c++20',
    '-Weverything',
  ],
  'docs/reference/libraries.md': ['-dev', '-lz', '-lcurl', '-static'],
};

/** But for the guide's files, which are built. */
const blocksIn = (language) =>
  PAGES.flatMap((page) => blocksOf(page).map((block) => ({ page, ...block }))).filter(
    (block) => block.language === language && !block.file,
  );

describe('the commands work as written', () => testPagesOf('end-to-end'));

test('each block of the guide is typed, or written to a file', () => {
  const blocks = PAGES.filter((page) => page.startsWith('docs/guide/')).flatMap(blocksOf);
  expect(blocks.filter((block) => !block.file && commandsIn(block).length === 0)).toEqual([]);
});

test('no command hides in a block that is not run', () => {
  const call = new RegExp(`^\\s*(\\$|synobuild|make|${DROP_INS.join('|')}) `, 'm');
  const hiding = (block) => commandsIn(block).length === 0 && call.test(block.text);
  expect(PAGES.flatMap((page) => blocksOf(page).filter(hiding))).toEqual([]);
  expect(PAGES.filter((page) => /```|~~~/.test(proseOf(page)))).toEqual([]);
});

test('the exceptions and stages are all for something that the manual still has', () => {
  const commands = PAGES.flatMap(commandsOf).map(({ text }) => text);
  expect([
    ...Object.keys(NOT_RUN).filter((text) => !commands.includes(text)),
    ...[...Object.keys(STAGES), ...NEEDS_AN_ENGINE, ...SLOW_PAGES].filter((page) => toRun(page).length === 0),
    ...Object.entries(FOREIGN_FLAGS).flatMap(([page, flags]) =>
      flags.filter((flag) => !spansOf(page).some(({ text }) => text === flag)),
    ),
  ]).toEqual([]);
});

describe('the real parsers', () => {
  let parser;
  beforeAll(async () => (parser = await new Parser().start()));

  async function faultsOf(page, { text, subject }) {
    if (FOREIGN_FLAGS[page]?.includes(text)) return [];
    if (!/^--?\w/.test(text)) return parser.commandIn(text) ? parser.checkCommand(text) : [];
    const onThisPage = (name) => !DROP_INS.includes(name) || proseOf(page).includes(name);
    const named = Object.keys(parser.help).filter((name) => name && [name, `Flags of ${name}`].includes(subject));
    return parser.checkFlags(text, named.length > 0 ? named : Object.keys(parser.help).filter(onThisPage));
  }

  test.each(Object.keys(NOT_RUN))('take "%s", which is not run', async (text) => {
    expect(await parser.checkCommand(text)).toEqual([]);
  });

  test('take the commands and flags that the prose names', async () => {
    const faults = [];
    for (const page of PAGES) {
      for (const span of spansOf(page))
        faults.push(...(await faultsOf(page, span)).map((fault) => `${page}: \`${span.text}\`: ${fault}`));
    }
    expect(faults).toEqual([]);
  });

  test.each([
    ['synobuild deploy -p NAMES', undefined],
    ['synobuild deps --force', undefined],
    ['env purge', undefined],
    ['PkgCreate.py --force NAME', undefined],
    ['--lint off|loud', undefined],
    ['--frob', undefined],
    ['--settle SECONDS', 'build'],
  ])('would refuse `%s`', async (text, subject) => {
    expect(await faultsOf('README.md', { text, subject })).toHaveLength(1);
  });
});

const isSpkFile = ({ text }) => text.startsWith('name: ') && text.includes('\nmaintainer: ');

test.each(blocksIn('yaml').filter(isSpkFile))('the spk.yaml in $page is read with no warning', async ({ text }) => {
  const workspace = new Workspace({ app: { 'spk.yaml': text } });
  expect(await workspace.json(['deps', 'app'])).toMatchObject({ status: 0, diagnostics: [] });
  if (text.startsWith('name: clock'))
    expect(text.trim()).toBe(readFileSync(join(REPOSITORY, 'source/clock/spk.yaml'), 'utf8').trim());
});

test.each(
  blocksIn('yaml').filter(
    (block) => commandsIn(block).length === 0 && !isSpkFile(block) && !/^services:/m.test(block.text),
  ),
)('the settings in $page pass the settings reader', async ({ page, text }) => {
  expect(parseSettings(text, page, await schemasOf(PROVIDERS)).value).not.toEqual({});
});

test.each(blocksIn('ini'))('the depends file in $page is read with no warning', async ({ text }) => {
  const workspace = Workspace.withExamples().project('app', { depends: text });
  expect(await workspace.json(['deps', '-p', '6281,avoton', 'app'])).toMatchObject({ status: 0, diagnostics: [] });
});

test("a build's JSON has the fields that commands.md shows, and no others", async () => {
  const shapeOf = (value) => {
    if (Array.isArray(value)) return [shapeOf(value[0])];
    if (typeof value !== 'object') return typeof value;
    return Object.fromEntries(Object.entries(value).map(([name, field]) => [name, shapeOf(field)]));
  };
  const { text } = blocksOf('docs/reference/commands.md').find(({ language }) => language === 'json');
  const workspace = new Workspace({ app: { build: 'make\ntrue', install: installScript() } });
  const { stdout } = await workspace.run(['--json', '--runner', 'local', '--lint', 'off', ...X64, 'app']);
  expect(shapeOf(JSON.parse(stdout))).toEqual(shapeOf(JSON.parse(text)));
});

test('the links lead somewhere, and the README has one to every page', () => {
  const isBroken = ({ target, anchor }) =>
    !existsSync(join(REPOSITORY, target)) || (anchor && !anchorsOf(target).includes(anchor));
  expect(
    PAGES.flatMap((page) =>
      linksOf(page)
        .filter(isBroken)
        .map(({ link }) => `${page} ${link}`),
    ),
  ).toEqual([]);
  expect(linksOf('README.md').map(({ target }) => target)).toEqual(expect.arrayContaining(PAGES.slice(1)));
});
