/** Stands for any git command that reads the repository. */
export const ASKS_GIT = 'git';

const GIT_QUERY =
  /(?:\bgit|\bGIT(?:_EXECUTABLE)?[)}]?)["', ]+(?:-\S{1,80} (?:\S{1,80} )?){0,3}["']?(?:describe|rev-parse|rev-list|log|show|tag|branch|symbolic-ref|status|diff|ls-files|archive)\b/;
const WORDS =
  /\bPackageName\b|\bpkg_make_spk\b|\/image\/packages\b|\bobj-m\b|\b(?:KSRC|KDIR|KSP|KERNEL_SEARCH_PATH|KernelDir)\b/g;

/** Longer than any match, so that none is lost between two pieces of a file. */
export const MENTION_OVERLAP = 600;

/** The words in a source file that change how its project is planned. */
export function findMentions(text: string): Set<string> {
  const found = new Set<string>(text.match(WORDS));
  if (GIT_QUERY.test(text)) found.add(ASKS_GIT);
  return found;
}
