/** Stands for any git command that reads the repository. */
export const ASKS_GIT = 'git';

/** Stands for a first line that names an interpreter. */
export const IS_SCRIPT = '#!';

export const KERNEL_TREE_NAMES = ['KSRC', 'KDIR', 'KSP', 'KERNEL_SEARCH_PATH', 'KernelDir'];
export const LAUNCHER_VARIABLES = ['SYNOBUILD_RUN', 'SYNOBUILD_NATIVE'];
export const PLATFORM_VARIABLES = ['PLATFORM_ABBR', 'SYNO_PLATFORM', 'BUILD_TARGET', 'BUILD_OPT', 'PLAT_FLAGS'];
export const PLATFORM_HELPERS = [
  ...['platform', 'platform_family', 'unified_platform', 'spk_platform', 'spk_unified_platform'],
  ...['spk_name', 'spk_unified_name', 'spk_family_name'],
]
  .map((name) => `pkg_get_${name}`)
  .concat('pkg_make_spk');

// Between the program and its verb: a language's punctuation, options, and words such as `.args([`.
const GIT_QUERY =
  /\/bin\/git\b|(?:\bgit|\bGIT(?:_[A-Z]{1,12})?)(?:["'`)}][\s"'`,.()[\]{}&]{0,80}(?:args?\W{1,8}|ARGS )?|[ \t,]{1,9}["']?)(?:-\S{1,80}\s(?:\S{1,80}\s)?["']?){0,3}(?:describe|rev-parse|rev-list|log|shortlog|show|tag|branch|symbolic-ref|for-each-ref|name-rev|status|diff|ls-files|ls-tree|check-ignore|archive)\b/;
const VARIABLES = [...KERNEL_TREE_NAMES, ...LAUNCHER_VARIABLES, ...PLATFORM_VARIABLES];
const NAMES = ['PackageName', 'obj-m', 'INFO\\.sh', ...VARIABLES, ...PLATFORM_HELPERS];
/** What is left of one of those names where a script or macro puts it together. DSM's own APIs start with "SYNO.". */
export const NAME_PIECE = /\b(?:SYNO_?|PLATFORM_|_PLATFORM|_ABBR)(?![\w.])/;
// A macro may follow -D with no break.
const WORDS = new RegExp(`\\b(?:${NAMES.join('|')})\\b|/image/packages\\b|SYNO_\\w{1,40}|${NAME_PIECE.source}`, 'g');

/** A script or Makefile may search the flags for the end of a platform's macro. */
const SOUGHT = /(?:\*|findstring |grep (?:-\w+ )?["']?|=~ )([A-Z][A-Z\d_]{2,30})\b/g;

/** Tells stored findings from those of another release. */
export const MENTION_RULES = GIT_QUERY.source + WORDS.source + SOUGHT.source + IS_SCRIPT;

/** Longer than any match, so that none is lost between two pieces of a file. */
export const MENTION_OVERLAP = 700;

/** The words in a source file that change how its project is planned. */
export function findMentions(text: string): Set<string> {
  const found = new Set<string>(text.match(WORDS));
  if (text.includes('CFLAGS')) for (const [, word] of text.matchAll(SOUGHT)) found.add(`SYNO_${word}`);
  if (GIT_QUERY.test(text)) found.add(ASKS_GIT);
  return found;
}
