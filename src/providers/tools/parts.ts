import { mirrorHint } from '../../debian/failures';
import { digestOf } from '../../support/digest';
import { aptSettings } from '../../toolchains/apt';
import { askJob, jobPart, type JobRecipe } from '../../toolchains/job-part';
import { baseParts } from '../../toolchains/open/base';
import { debianRefusal, recipe, RECIPES } from '../../toolchains/open/recipes';
import type { DeployContext, Part } from '../../toolchains/part';

const RECIPE = `${RECIPES}/tools`;

function lines(items: readonly string[]): string {
  return items.map((line) => `${line}\n`).join('');
}

/** `pins` are lines of the lock file. */
function toolsJob(
  tools: readonly string[],
  sources: readonly string[],
  below: Part[],
  pins: string[] = [],
): Omit<JobRecipe, 'command'> {
  const { files, digest } = recipe('tools');
  return {
    key: digestOf([digest, below.map((part) => part.key), tools, sources, pins]),
    title: `tools ${tools.join(', ')}`,
    downloads: true,
    below,
    files: async () => [
      ...files,
      ...(await aptSettings(RECIPE)),
      { path: `${RECIPE}/own.list`, content: lines(sources) },
      ...(below[0] === baseParts()[0] ? [{ path: `${RECIPE}/on-base`, content: '' }] : []),
      { path: `${RECIPE}/locked.txt`, content: lines(pins) },
    ],
    hostNetwork: true,
    refusal: debianRefusal,
    hintFor: mirrorHint,
    failure: {
      code: 'deploy-tools',
      message: `The tools ${tools.join(', ')} could not be installed`,
      hint: 'Check their names in synobuild.yaml. A root without apt needs the image setting too.',
    },
  };
}

/** `locked` has "PACKAGE VERSION SHA256" for any of the tools. */
export function toolsPart(
  tools: readonly string[],
  sources: readonly string[],
  below: Part[],
  locked: Record<string, string> = {},
): Part {
  const pinOf = (tool: string): string | undefined => (Object.hasOwn(locked, tool) ? locked[tool] : undefined);
  const pins = tools.flatMap((tool) => pinOf(tool) ?? []);
  const exact = tools.map((tool) => pinOf(tool)?.split(' ', 2).join('=') ?? tool);
  return jobPart({
    ...toolsJob(tools, sources, below, pins),
    command: ['/bin/bash', `/${RECIPE}/install.sh`, 'install', ...exact],
  });
}

/** What each tool is today. A virtual package has no version, and is left out. */
export async function resolveTools(
  tools: readonly string[],
  sources: readonly string[],
  root: Part[],
  context: DeployContext,
): Promise<Record<string, string>> {
  const job = toolsJob(tools, sources, root);
  const command = ['/bin/bash', `/${RECIPE}/install.sh`, 'lock', ...tools];
  const answer = await askJob({ ...job, command, title: `the index for ${tools.join(', ')}` }, context);
  return Object.fromEntries(
    [...answer.matchAll(/^(\S+) (\S+ \S+ \S+)$/gm)].map(([, tool = '', pin = '']) => [tool, pin]),
  );
}
