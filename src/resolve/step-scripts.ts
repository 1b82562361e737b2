import { privatePath } from '../plan/contract';
import { assetTree } from '../support/assets';
import { digestOf } from '../support/digest';
import type { TreeEntry } from '../support/file-tree';
import { once } from '../support/memo';

/** Raise it when a change to the host's code changes what a step leaves, or how it is judged. */
const RECIPE_VERSION = 2;
export const STEP_SCRIPTS = `/${privatePath('step')}`;

/** Ours in every step. */
export const ownFiles = once((): TreeEntry[] => [
  ...assetTree('docker/pkgscripts', 'pkgscripts'),
  { path: 'pkgscripts-ng', link: 'pkgscripts' },
  ...assetTree('docker/step', STEP_SCRIPTS.slice(1)),
]);

export function recipeDigest(): string {
  return digestOf([RECIPE_VERSION, ownFiles()]);
}
