import { posix } from 'node:path';
import type { TreeEntry } from '../../collections/file-tree';
import { once, remember } from '../../collections/memo';
import { PRIVATE_FOLDER } from '../../runner/runner';
import { assetTree } from '../../system/assets';
import { digestOf } from '../../system/digest';
import { aptSettings } from '../apt';
import { jobPart, type JobRecipe } from '../job-part';
import type { Part } from '../part';

/** Where a job finds docker/open. */
export const RECIPES = `${PRIVATE_FOLDER}/open`;

const allFiles = once((): TreeEntry[] => assetTree('docker/open', RECIPES));
const recipes = new Map<string, { files: TreeEntry[]; digest: string }>();

/** Only these files and folders of docker/open, so that a change to another does not make the part again. */
export function recipe(...paths: string[]): { files: TreeEntry[]; digest: string } {
  return remember(recipes, paths.join(), () => {
    const files = allFiles().filter((file) => paths.some((path) => `${file.path}/`.startsWith(`${RECIPES}/${path}/`)));
    return { files, digest: digestOf(files) };
  });
}

export interface DebianDownload {
  title: string;
  below: Part[];
  /** A script of docker/open, and its arguments. */
  command: [string, ...string[]];
  space?: number;
  /** What else of docker/open it uses. */
  uses?: string[];
  /** Files to put beside the script, by their names. */
  inputs?: Record<string, string>;
  refusal?: JobRecipe['refusal'];
}

/** A job that takes something from Debian's mirror. */
export function debianJob({
  title,
  below,
  command: [script, ...args],
  space,
  uses = [],
  inputs,
  refusal,
}: DebianDownload): JobRecipe {
  const { files, digest } = recipe('download/debian.sh', script, ...uses);
  const given = Object.entries(inputs ?? {}).map(([name, content]) => ({
    path: posix.join(RECIPES, script, '..', name),
    content,
  }));
  return {
    key: digestOf([digest, below.map((part) => part.key), args, ...given]),
    title,
    downloads: true,
    space,
    hostNetwork: true,
    below,
    command: [`/${RECIPES}/${script}`, ...args],
    files: async () => [...files, ...given, ...(await aptSettings(`${RECIPES}/download`))],
    failure: {
      code: 'deploy-download',
      message: `Taking ${title} from Debian failed`,
      hint: 'Check the network and the free disk space. SYNOBUILD_DEBIAN_MIRROR names another mirror.',
    },
    refusal,
  };
}

export function debianPart(download: DebianDownload): Part {
  return jobPart(debianJob(download));
}
