import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join, relative } from 'node:path';
import { REPOSITORY } from '../support/workspace';

const read = (path) => readFileSync(join(REPOSITORY, path), 'utf8');
const folders = readdirSync(join(REPOSITORY, 'src'), { recursive: true, withFileTypes: true })
  .filter((entry) => entry.isDirectory())
  .map(({ parentPath, name }) => relative(REPOSITORY, join(parentPath, name)))
  .filter((path) => !path.startsWith('src/scaffold/templates'));

test('every folder of the source opens with a note, and the files that it starts at exist', () => {
  const lost = folders.flatMap((folder) => {
    const starts = /Start at (.*)/.exec(read(`${folder}/README.md`))[1].match(/(?<=`)[\w./-]+(?=`)/g);
    return starts.map((file) => `${folder}/${file}`).filter((path) => !existsSync(join(REPOSITORY, path)));
  });
  expect(lost).toEqual([]);
});

test('the architecture page has the order of folders that ESLint enforces, and names only files that exist', () => {
  const page = read('docs/architecture.md');
  const listed = /## Layout[^]*?\n## /.exec(page)[0].match(/(?<=^\| `src\/)\w+/gm);
  expect(listed).toEqual(/LAYERS = \[[^\]]*/.exec(read('eslint.config.mjs'))[0].match(/(?<=')\w+(?=')/g));
  expect(listed.map((name) => `src/${name}`).sort()).toEqual(
    folders.filter((path) => path.split('/').length === 2).sort(),
  );
  const named = page.match(/(?<=`)(src|docker|test|tools|platforms|docs)\/[\w./-]+(?=`)/g);
  expect(named.filter((path) => !existsSync(join(REPOSITORY, path)))).toEqual([]);
});

test("every library that the source imports is among package.json's dependencies, and no other", () => {
  const sources = readdirSync(join(REPOSITORY, 'src'), { recursive: true }).filter((path) => path.endsWith('.ts'));
  const imported = sources.flatMap(
    (path) => read(`src/${path}`).match(/(?<=(from |import\()')(?!\.|node:)[^']+/g) ?? [],
  );
  const { dependencies, bundleDependencies } = JSON.parse(read('package.json'));
  // docs/architecture.md says why dockerode is not listed.
  expect([...new Set(imported)].sort()).toEqual([...Object.keys(dependencies), 'dockerode'].sort());
  expect(bundleDependencies).toEqual(Object.keys(dependencies));
});
