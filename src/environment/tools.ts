import type { TreeEntry } from '../collections/file-tree';
import { PRIVATE_FOLDER } from '../runner/runner';
import { assetTree } from '../system/assets';
import { digestOf } from '../system/digest';
import { aptSettings } from './apt';
import { askJob, jobPart, type JobRecipe } from './job-part';
import { droppedVersion } from './libraries/library-parts';
import type { DeployContext, Part } from './part';

const RECIPE = `${PRIVATE_FOLDER}/tools`;

function lines(items: readonly string[]): string {
  return items.map((line) => `${line}\n`).join('');
}

function toolsJob(
  tools: readonly string[],
  sources: readonly string[],
  below: Part[],
  more: TreeEntry[] = [],
): JobRecipe {
  return {
    key: digestOf([assetTree('docker/tools', ''), below.map((part) => part.key), tools, sources, ...more]),
    title: `tools ${tools.join(', ')}`,
    downloads: true,
    below,
    command: ['/bin/bash', `/${RECIPE}/install.sh`, ...tools],
    files: async () => [
      ...assetTree('docker/tools', RECIPE),
      ...(await aptSettings(RECIPE)),
      { path: `${RECIPE}/sources.list`, content: lines(sources) },
      ...more,
    ],
    failure: {
      code: 'deploy-tools',
      message: `The tools ${tools.join(', ')} could not be installed`,
      hint: 'Check their names in synobuild.yaml, and the network. A root without apt needs the image setting too.',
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
  if (pins.length === 0) return jobPart(toolsJob(tools, sources, below));
  const more = [...assetTree('docker/locked-tools', RECIPE), { path: `${RECIPE}/locked.txt`, content: lines(pins) }];
  const exact = tools.map((tool) => pinOf(tool)?.split(' ', 2).join('=') ?? tool);
  return jobPart({
    ...toolsJob(tools, sources, below, more),
    command: ['/bin/bash', `/${RECIPE}/tools.sh`, 'install', ...exact],
    refusal: ([, ...words]) => droppedVersion(words),
  });
}

/** What each tool is today. A virtual package has no version, and is left out. */
export async function resolveTools(
  tools: readonly string[],
  sources: readonly string[],
  base: Part,
  context: DeployContext,
): Promise<Record<string, string>> {
  const job = toolsJob(tools, sources, [base], assetTree('docker/locked-tools', RECIPE));
  const command = ['/bin/bash', `/${RECIPE}/tools.sh`, 'lock', ...tools];
  const answer = await askJob({ ...job, command, title: `the index for ${tools.join(', ')}` }, context);
  return Object.fromEntries(
    [...answer.matchAll(/^(\S+) (\S+ \S+ \S+)$/gm)].map(([, tool = '', pin = '']) => [tool, pin]),
  );
}
