// Callers without types get a clear error here. It is written by hand because a schema library would slow every start.
import { usageFault, type Fault } from '../diagnostics/diagnostic';
import { didYouMean } from '../diagnostics/suggest';
import type { Observer } from '../operations/results';
import type {
  BuildRequest,
  GraphRequest,
  LintRequest,
  Location,
  ProjectRequest,
  SigningRequest,
} from '../request/request';
import { LEAST_LIMIT, LINT_MODES, RUNNERS, TOOLCHAINS } from '../workspace/setting-values';

type Rule = [expected: string, fits: (value: unknown) => boolean];
type Rules<Value> = Record<keyof Value, Rule>;

const isObject = (value: unknown): value is Record<string, unknown> =>
  typeof value === 'object' && value !== null && !Array.isArray(value);
const isCount = (value: unknown, least: number): value is number => Number.isInteger(value) && Number(value) >= least;
const oneOf = (names: readonly unknown[]): Rule => [`one of ${names.join(', ')}`, (value) => names.includes(value)];

const TEXT: Rule = ['a string', (value) => typeof value === 'string'];
const LIST: Rule = ['an array of strings', (value) => Array.isArray(value) && value.every(TEXT[1])];
const SWITCH: Rule = ['true or false', (value) => typeof value === 'boolean'];
const COUNT: Rule = ['a whole number from 1 to 999999', (value) => isCount(value, 1) && value < 1e6];
const BYTES: Rule = ['a number of bytes, from 10 million up', (value) => isCount(value, LEAST_LIMIT)];
const LEVELS: Rule = ['a whole number from 0 up, or Infinity', (value) => value === Infinity || isCount(value, 0)];

const PROJECTS: Rules<ProjectRequest> = {
  projects: LIST,
  platforms: LIST,
  dsm: LIST,
  section: TEXT,
  depth: LEVELS,
  changedSince: TEXT,
};

const RULES = {
  options: { store: TEXT } satisfies Rules<Pick<Location, 'store'>>,
  observer: {
    onEvent: ['a function', (value): boolean => typeof value === 'function'],
    signal: ['an AbortSignal', (value): boolean => value instanceof AbortSignal],
  } satisfies Rules<Observer>,
  'graph request': { ...PROJECTS, dependents: LEVELS } satisfies Rules<GraphRequest>,
  'lint request': { dsm: LIST, ignore: LIST, folder: TEXT } satisfies Rules<LintRequest & Pick<Location, 'folder'>>,
  'signing request': {
    keydir: TEXT,
    keyfpr: TEXT,
    timestampServer: TEXT,
    timestampTimeout: COUNT,
  } satisfies Rules<SigningRequest>,
  'build request': {
    ...PROJECTS,
    runner: oneOf(RUNNERS),
    toolchain: oneOf(TOOLCHAINS),
    offline: SWITCH,
    env: LIST,
    packageEnv: LIST,
    libraries: LIST,
    update: SWITCH,
    sbom: SWITCH,
    share: SWITCH,
    jobs: COUNT,
    packages: oneOf(['none', 'release', 'release-and-debug']),
    keepGoing: SWITCH,
    force: SWITCH,
    verify: SWITCH,
    strict: SWITCH,
    explain: SWITCH,
    profile: TEXT,
    timeout: COUNT,
    stepMemory: BYTES,
    stepDisk: BYTES,
    lint: oneOf(LINT_MODES),
    ignore: LIST,
    sign: ['an object', (value): boolean => isObject(value) && Boolean(checkArgument('signing request', value))],
    cache: TEXT,
    cacheReadOnly: SWITCH,
    shard: [
      '{ index, count }, with index from 1 to count',
      (value): boolean =>
        isObject(value) && isCount(value.index, 1) && isCount(value.count, value.index) && value.count < 1e4,
    ],
  } satisfies Rules<BuildRequest>,
};

function badArgument(message: string, suggestion = ''): Fault {
  return usageFault('bad-argument', message, { hint: `${suggestion}The manual's API page lists the fields.` });
}

export function checkText(name: string, value: string): string {
  if (typeof value !== 'string') throw badArgument(`The ${name} must be a path, as a string`);
  return value;
}

export function checkArgument<Value>(name: keyof typeof RULES, argument: Value): Value {
  if (!isObject(argument)) throw badArgument(`The ${name} must be an object`);
  const rules = new Map<string, Rule>(Object.entries(RULES[name]));
  for (const [field, value] of Object.entries(argument)) {
    const rule = rules.get(field);
    if (!rule) throw badArgument(`There is no field "${field}" in the ${name}`, didYouMean(field, rules.keys()));
    if (value !== undefined && !rule[1](value)) throw badArgument(`"${field}" in the ${name} must be ${rule[0]}`);
  }
  return argument;
}
