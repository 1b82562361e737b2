// The tables of commands and flags, from the parser itself.
import { loadSource } from '../package/load-source.mjs';
import { describe } from './descriptions.mjs';
import { code, codes, meaning, table } from './markdown.mjs';

const program = loadSource('src/cli/main.ts').createProgram({}, []);
const help = program.createHelp();
const subcommands = (command) => help.visibleCommands(command).filter((one) => one.name() !== 'help');
const leaves = (command) => (command.commands.length > 0 ? subcommands(command).flatMap(leaves) : [command]);
const nameOf = (command) => (command.parent === program ? '' : `${nameOf(command.parent)} `) + command.name();
const build = program.commands.find((command) => command.name() === 'build');

const isSame = (a, b) => a.flags === b.flags && a.description === b.description;
const has = (command, option) => command.options.some((one) => isSame(one, option));

/** The request's fields, which also know their pages. */
const FIELDS = Object.entries(loadSource('src/request/options.ts'))
  .filter(([name]) => name.endsWith('_OPTIONS'))
  .flatMap(([, fields]) => Object.values(fields))
  .map(({ flag, help, page }) => ({ flags: flag, description: help, page }));
const fieldOf = (option) => FIELDS.find((one) => isSame(one, option));

function flagCells(option) {
  const { flags, description, argChoices, defaultValue } = option;
  const spelling = flags
    .replace(/[<[].*/, (value) => value.replace(/^<|>$/g, '').toUpperCase().replace('|', ' or '))
    .replace(/(?<=^| )-[\w-]+/g, code);
  const usual = defaultValue === undefined ? '' : ` (default: ${defaultValue})`;
  return [spelling, meaning(description + usual, fieldOf(option)?.page, argChoices)];
}

const argumentName = (argument) =>
  argument.argChoices?.join('|') ?? argument.name().toUpperCase().replace('.SPK', '.spk');

function synopsis(command) {
  const words = command.registeredArguments.map((argument) => {
    const word = argumentName(argument) + (argument.variadic ? '...' : '');
    return argument.required ? word : `[${word}]`;
  });
  return code([nameOf(command), ...words].join(' '));
}

const shortest = ({ short, long }) => short ?? long;
const flagsOfBuild = (names) => names.split(' ').map((name) => build.options.find((one) => shortest(one) === name));

/** The flags of build that several commands take together. Each group has a heading and a table of its own. */
const GROUPS = {
  Selection: flagsOfBuild('-p -v -e -x --no-deps'),
  Setup: flagsOfBuild('--runner --offline --toolchain -E --package-env --library --vendor --no-share -j'),
};
const outside = (groups, options) => options.filter((one) => !groups.some((name) => GROUPS[name].includes(one)));

/** Whichever is shorter: the flags of build that it takes, or those that it does not. */
function sharedFlags(command) {
  const [taken, others] = [true, false].map((is) => build.options.filter((option) => has(command, option) === is));
  if (others.length === 0) return 'All';
  if (taken.length > others.length) return `All but ${codes(others.map(shortest))}`;
  const groups = Object.keys(GROUPS).filter((name) => GROUPS[name].every((option) => taken.includes(option)));
  const links = groups.map((name) => `[${name}](#${name.toLowerCase()})`);
  return [...links, ...outside(groups, taken).map(shortest).map(code)].join(', ');
}

function commandTable() {
  const pages = describe(
    'commands',
    subcommands(program).map((command) => command.name()),
  );
  const rows = leaves(program).map((command) => {
    const page = pages.find(({ names }) => names.includes(nameOf(command).split(' ')[0]))?.text;
    return [synopsis(command), meaning(command.description(), page), sharedFlags(command)];
  });
  return table(['Command', 'What it does', 'Flags of [build](#build)'], rows);
}

/** A command's name stands for all its subcommands, if they all take the flag. */
function takersOf(option) {
  const takers = (command) =>
    leaves(command).every((one) => has(one, option)) ? [command] : subcommands(command).flatMap(takers);
  return codes(subcommands(program).flatMap(takers).map(nameOf));
}

function otherFlagTable() {
  const all = leaves(program).flatMap(({ options }) => options);
  const own = all.filter((option) => !option.hidden && !has(build, option));
  const flags = own.filter((option, index) => own.findIndex((one) => isSame(one, option)) === index);
  const takers = flags.map(takersOf);
  const rows = flags.map((option, at) => [takers[at] === takers[at - 1] ? '' : takers[at], ...flagCells(option)]);
  return table(['Command', 'Flag', 'Meaning'], rows);
}

const flagTable = (options) => table(['Flag', 'Meaning'], options.map(flagCells));

export const COMMAND_TABLES = {
  commands: commandTable(),
  'common flags': flagTable(program.options),
  'selection flags': flagTable(GROUPS.Selection),
  'setup flags': flagTable(GROUPS.Setup),
  flags: flagTable(outside(Object.keys(GROUPS), build.options)),
  'other flags': otherFlagTable(),
};
