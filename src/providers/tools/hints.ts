import { toolsOfBase } from '../../toolchains/open/base';
import type { DeployContext } from '../../toolchains/part';
import { ownerOf } from '../libraries/debian-index';
import type { StepFailure } from '../provider';
import { howToAdd, inProse } from '../setting-list';
import { packageOf } from './commands';
import { programsWanted } from './wording';

/** Every Debian has these. */
const ESSENTIAL = /^(bash|coreutils|dash|diffutils|findutils|grep|gzip|libc-bin|perl-base|sed|tar|util-linux)$/;

function isInBase(name: string): boolean {
  return ESSENTIAL.test(name) || [...toolsOfBase('packages.txt'), ...toolsOfBase('on-demand.txt')].includes(name);
}

export async function explain({ output, missing, listed }: StepFailure, deploying: DeployContext): Promise<string[]> {
  if (!listed) return [];
  const reported = missing.flatMap(({ kind, name }) => (kind === 'command' ? name : []));
  const [wanted, there] = [new Map<string, string>(), [] as string[]];
  for (const command of new Set([...reported, ...programsWanted(output)])) {
    // Such a script describes a library.
    if (command.endsWith('-config')) continue;
    const owner = packageOf(command) ?? (await ownerOf('command', command, deploying));
    if (!owner || wanted.has(owner) || isInBase(owner)) continue;
    if (!listed.present.includes(owner)) wanted.set(owner, `\`${command}\` is in ${owner}`);
    else
      there.push(
        `This project has ${owner} already. Check the name, path and version of \`${command}\` that it asks for.`,
      );
  }
  if (wanted.size === 0) return there;
  return [`${inProse([...wanted.values()])}: ${howToAdd(listed.written, [...wanted.keys()])}.`, ...there];
}
