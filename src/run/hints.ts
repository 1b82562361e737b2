// Finds in a failed step's output what was missing, and has the providers say how to get it.
import { PROVIDERS } from '../providers';
import type { Missing, StepFailure } from '../providers/provider';
import type { DeployContext } from '../toolchains/part';
import { hintForCommand } from './verdict/commands';

const MAX_HINTS = 3;

/** How a compiler, a linker, pkg-config, a shell and make say it. */
const SIGNS: [Missing['kind'], RegExp][] = [
  ['header', /fatal error: ([\w+./-]+): No such file or directory\n(?!.*# *include *")/g],
  ['name', /fatal error: ([\w+./-]+): No such file or directory/g],
  ['archive', /cannot find -l([\w+.-]+)/g],
  ['module', /(?:No package '|Package '?)([\w+.-]+)(?:' found|'?,? (?:was not found|required by|not found))/g],
  [
    'command',
    /(?:^|: )([\w+.-]+): (?:command )?not found$|^g?make(?:\[\d+\])?: ([\w+.-]+): (?:No such file|Command not found)|env: '?([\w+.-]+)'?: No such file/gm,
  ],
];

function fromDecisiveProbe(output: string): string {
  const lines = output.split('\n');
  const decisive = PROVIDERS.flatMap(({ signs }) => signs?.decisive ?? []);
  for (const [at, text] of lines.entries()) {
    const sign = decisive.find(({ line }) => line.test(text));
    if (sign) return lines.slice(Math.max(0, at - sign.before)).join('\n');
  }
  return output;
}

export function missingIn(whole: string): Missing[] {
  const output = fromDecisiveProbe(whole);
  return [...SIGNS, ...PROVIDERS.flatMap(({ signs }) => signs?.missing ?? [])].flatMap(([kind, sign]) =>
    [...output.matchAll(sign)].map((match) => ({ kind, name: match.slice(1).find(Boolean) ?? '' })),
  );
}

export async function hintsFor(
  output: string,
  toolchain: StepFailure['toolchain'],
  deploying: DeployContext,
): Promise<string[]> {
  const all = missingIn(output).slice(0, 4 * MAX_HINTS);
  const known = ({ kind, name }: Missing): string | undefined =>
    kind === 'command' ? hintForCommand(name) : undefined;
  const failure = { output, toolchain, missing: all.filter((one) => !known(one)) };
  const hints: string[] = [];
  for (const provider of PROVIDERS) hints.push(...((await provider.explain?.(failure, deploying)) ?? []));
  return [...new Set([...hints, ...all.flatMap((one) => (toolchain === 'open' && known(one)) || [])])].slice(
    0,
    MAX_HINTS,
  );
}
