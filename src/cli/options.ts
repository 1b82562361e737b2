// Gives commands the flags of src/request/options.ts, and turns what was typed into a request.
import { InvalidArgumentError, Option, type Command } from 'commander';
import type { BuildRequest, Location, SigningRequest } from '../request/request';
import { parseSize } from '../support/size';
import * as options from '../request/options';

export interface CommonFlags {
  C?: string;
  json?: boolean;
  verbose?: boolean;
}

/** As the parser gives them. A command has only those that it has added. */
export interface Flags extends CommonFlags, Omit<BuildRequest, 'sign'>, SigningRequest {
  deps?: boolean;
  package?: boolean;
  debugPackage?: boolean;
  dryRun?: boolean;
  sign?: boolean;
}

const { TARGET_OPTIONS, GRAPH_OPTIONS, MACHINE_OPTIONS, STEP_OPTIONS, BUILD_OPTIONS, SIGNING_OPTIONS } = options;

export function append(value: string, earlier: string[] = []): string[] {
  return [...earlier, value];
}

export function wholeNumber(least: number): (value: string) => number {
  return (value) => {
    if (!/^\d{1,6}$/.test(value) || Number(value) < least)
      throw new InvalidArgumentError(`Give a number from ${least} up.`);
    return Number(value);
  };
}

/** On the command line, level 0 means all levels. */
export function levels(value: string): number {
  return wholeNumber(0)(value) || Infinity;
}

function bytes(value: string): number {
  const size = parseSize(value) ?? 0;
  if (size < options.LEAST_LIMIT) throw new InvalidArgumentError('Give a size from 10M up, such as 4G.');
  return size;
}

function shard(text: string): BuildRequest['shard'] {
  const [index = 0, count = 0] = (/^(\d{1,4})\/(\d{1,4})$/.exec(text)?.slice(1) ?? []).map(Number);
  if (index < 1 || index > count) throw new InvalidArgumentError('Give I/N, with I from 1 to N.');
  return { index, count };
}

type Parser = (value: string, earlier: never) => unknown;
const PARSERS: Record<string, Parser> = { list: append, count: wholeNumber(1), bytes, levels, shard };

/** The parser keeps each value under the name of its field. */
export function withOptions(command: Command, table: options.OptionTable, ...except: string[]): Command {
  for (const [field, { kind, flag, help, conflicts = [] }] of Object.entries(table)) {
    if (!flag || except.includes(field)) continue;
    const option = Object.assign(new Option(flag, help).conflicts([...conflicts]), { attributeName: () => field });
    if (typeof kind !== 'string') option.choices(kind);
    else if (PARSERS[kind]) option.argParser(PARSERS[kind] as (value: string) => unknown);
    command.addOption(option);
  }
  return command;
}

export function withGraphOptions(command: Command, ...except: string[]): Command {
  return withOptions(command, { ...TARGET_OPTIONS, ...GRAPH_OPTIONS }, ...except).addOption(
    new Option('--no-deps', 'take no dependencies').conflicts('depth'),
  );
}

export function withStepOptions(command: Command, ...except: string[]): Command {
  return withOptions(withGraphOptions(command, ...except), { ...MACHINE_OPTIONS, ...STEP_OPTIONS });
}

export function withBuildOptions(command: Command, ...except: string[]): Command {
  withStepOptions(command, ...except)
    .option('--dry-run', 'show the steps and run none')
    .option('--no-package', 'build, but run no install script')
    .option('--debug-package', 'also make an unstripped _debug.spk');
  return withOptions(command, { ...BUILD_OPTIONS, ...SIGNING_OPTIONS }, ...except);
}

export function withExamples(command: Command, ...examples: string[]): Command {
  return command.addHelpText('after', `\nExamples:\n${examples.map((example) => `  synobuild ${example}`).join('\n')}`);
}

export function locationOf({ C }: CommonFlags): Location {
  return { folder: C };
}

function fieldsOf(flags: Flags, table: options.OptionTable): object {
  return Object.fromEntries(Object.entries(flags).filter(([name]) => name in table));
}

export function requestOf(projects: readonly string[], flags: Flags): BuildRequest {
  return {
    ...fieldsOf(flags, { ...TARGET_OPTIONS, ...GRAPH_OPTIONS, ...MACHINE_OPTIONS, ...STEP_OPTIONS, ...BUILD_OPTIONS }),
    projects,
    ...(flags.deps === false && { depth: 0 }),
    ...(flags.debugPackage && { packages: 'release-and-debug' }),
    ...(flags.package === false && { packages: 'none' }),
    ...(flags.sign && { sign: fieldsOf(flags, SIGNING_OPTIONS) }),
  };
}
