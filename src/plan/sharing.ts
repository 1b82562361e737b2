import { platformMacros, type Catalog } from '../catalog/target';
import { CONF } from '../project/locate';
import { KERNEL_TREE_NAMES, NAME_PIECE, PLATFORM_HELPERS, PLATFORM_VARIABLES } from '../project/mentions';
import type { Snapshot } from '../project/snapshot';

/** No build step reads these. */
const OUTSIDE_THE_BUILD = new RegExp(`^${CONF}/(depends|install(?!-dev)|collect|settings|error)[\\w-]*$|\\.md$`);

/** The words that a shared step has no value for. */
export function platformWords(catalog: Catalog): Set<string> {
  const macros = catalog.targets.flatMap(platformMacros);
  return new Set([...PLATFORM_VARIABLES, ...KERNEL_TREE_NAMES, ...PLATFORM_HELPERS, ...macros]);
}

/** Says where a project's build could learn the platform, if it could. */
export function platformMention({ mentions }: Snapshot, words: ReadonlySet<string>): string | undefined {
  const inBuild = (file: string): boolean => !OUTSIDE_THE_BUILD.test(file);
  const runsInfo = mentions.get('INFO.sh')?.some((file) => inBuild(file) && file !== 'INFO.sh');
  for (const [word, files] of mentions) {
    const counts = (file: string): boolean =>
      inBuild(file) && (file !== 'INFO.sh' || runsInfo || !PLATFORM_HELPERS.includes(word));
    const file = (words.has(word) || NAME_PIECE.test(word)) && files.find(counts);
    if (file) return `${file} mentions ${word}`;
  }
  return undefined;
}
