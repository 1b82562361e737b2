// Writes the manual's tables that the source knows. With --check, fails if one is out of date.
import { readFileSync, writeFileSync } from 'node:fs';
import { loadSource } from '../package/load-source.mjs';
import { COMMAND_TABLES } from './commands.mjs';
import { environmentTable } from './environment.mjs';
import { jsonSchema, specSchema } from './json-schema.mjs';
import { code, codes, meaning, plain, table } from './markdown.mjs';
import { SCRIPT_TABLES } from './scripts.mjs';

/** What lies below a setting is told of on that setting's page. */
const settingRows = (settings) =>
  settings.map(([name, setting]) => [code(name), meaning(setting.description, setting.page, setting.enum)]);

/** Keys with no description, such as languages, are told of in the text. So are those below a key that has a page. */
function keyRows({ properties = {} }, prefix = '') {
  const described = Object.entries(properties).filter(([, { description }]) => description);
  return described.flatMap(([name, key]) => [
    [code(prefix + name), meaning(key.description.replace(/\$[{\w$}]+/g, code), key.page, key.enum)],
    ...keyRows(key.page ? {} : (key.items ?? key), `${prefix}${name}.`),
    ...keyRows(key.additionalProperties || {}, `${prefix}${name}.NAME.`),
  ]);
}

const { PRIVATE_PATHS, MARK_FIELDS, MARK_KINDS } = loadSource('src/plan/contract.ts');
const rowsOf = (entries) => Object.entries(entries).map(([name, facts]) => [code(name), facts].flat());

const explanations = loadSource('src/operations/explain.ts').allExplanations();
const codeTables = Object.keys(loadSource('src/diagnostics/codes.ts').CODES).map((topic) => {
  const rows = explanations.filter((one) => one.topic === topic).map((one) => [code(one.code), one.cause, one.cure]);
  return `## ${topic}\n\n${table(['Code', 'Cause', 'Cure'], rows)}`;
});
function ruleTable(severity) {
  const rows = explanations
    .filter((rule) => rule.severity === severity)
    .map((rule) => [code(rule.code) + (rule.dsm === 'all' ? '' : `, ${rule.dsm}`), rule.cause, plain(rule.cure)]);
  return table(['Rule', 'Cause', 'Cure'], rows);
}
const onPage = (page, tables) => Object.entries(tables).map((entry) => [`docs/reference/${page}`, ...entry]);

const [schema, spec] = [await jsonSchema(), await specSchema()];

/** A setting that only gives a flag its default is told with that flag. */
function workspaceSettingRows() {
  const { MACHINE_OPTIONS, STEP_OPTIONS, SIGNING_OPTIONS, BUILD_OPTIONS } = loadSource('src/request/options.ts');
  const fields = { ...MACHINE_OPTIONS, ...STEP_OPTIONS, ...SIGNING_OPTIONS, ...BUILD_OPTIONS };
  // The first has another name than its flag, and the second has keys of its own.
  const isFlag = (name) => name in fields && !['libraries', 'lint'].includes(name);
  const own = Object.entries(schema.properties).filter(([name]) => !isFlag(name));
  return [
    [codes(Object.keys(schema.properties).filter(isFlag)), 'As the [flags](commands.md#build) of these names'],
    ...settingRows(own),
  ];
}

/** What a project's setting has in common with the workspace's or with a key of spk.yaml is told only there. */
function projectSettingRows() {
  const settings = Object.entries(schema.properties.projects.additionalProperties.properties);
  const namesLike = ({ properties }) =>
    settings.filter(([name, { description }]) => properties[name]?.description === description).map(([name]) => name);
  const [above, inSpec] = [schema, spec].map(namesLike);
  const own = settings.filter(([name]) => !above.includes(name) && !inSpec.includes(name));
  return [
    [codes(above), 'As above, for this project'],
    [codes(inSpec), 'As in [spk.yaml](spk-yaml.md#keys)'],
    ...settingRows(own),
  ];
}

const TABLES = [
  ['docs/internals/container.md', 'paths', table(['Name', 'Written by', 'Holds'], rowsOf(PRIVATE_PATHS))],
  ['docs/internals/container.md', 'fields', table(['Field', 'Holds'], rowsOf(MARK_FIELDS))],
  ['docs/internals/container.md', 'kinds', table(['Kind', 'Means'], rowsOf(MARK_KINDS))],
  ['docs/reference/spk-yaml.md', 'keys', table(['Key', 'Meaning'], keyRows(spec))],
  ...onPage('commands.md', COMMAND_TABLES),
  ...onPage('synobuildconf.md', SCRIPT_TABLES),
  ['docs/reference/diagnostics.md', 'codes', codeTables.join('\n\n')],
  ...onPage('lint.md', { errors: ruleTable('error'), warnings: ruleTable('warning') }),
  ['docs/reference/settings.md', 'variables', environmentTable()],
  ['docs/reference/settings.md', 'settings', table(['Setting', 'Meaning'], workspaceSettingRows())],
  ['docs/reference/settings.md', 'project settings', table(['Setting', 'Meaning'], projectSettingRows())],
];

for (const [page, name, text] of TABLES) {
  const before = readFileSync(page, 'utf8');
  // What comes with headings of its own takes the rest of the page.
  const extent = text.startsWith('#') ? '[^]*' : '(\\|.*\\n)+';
  const place = new RegExp(`(?<=<!-- "make docs" writes the ${name} -->\\n\\n)${extent}`);
  if (!place.test(before)) throw new Error(`${page} has no place for the ${name}`);
  const after = before.replace(place, () => `${text}\n`);
  if (!process.argv.includes('--check')) writeFileSync(page, after);
  else if (after !== before) throw new Error(`${page} is out of date. Run: make docs`);
}
