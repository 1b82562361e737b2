const LANGUAGE_CODES = 'enu cht chs krn ger fre ita spn jpn dan nor sve nld rus plk ptb ptg hun trk csy tha';
export const LANGUAGES = LANGUAGE_CODES.split(' ');

/** What is known of one key in a package's files. */
export interface KeyFacts {
  /** The first and last DSM versions that read it. */
  from?: string;
  to?: string;
  successor?: string;
  grammar?: { accepts: (value: string) => boolean; expected: string };
  /** Those of its own keys that hold paths in package.tgz. */
  paths?: string[];
}

type Words<Text> = Text extends `${infer First} ${infer Rest}` ? First | Words<Rest> : Text;

/** The same facts for several keys, with blanks between their names. */
export function keys<Names extends string>(names: Names, facts: KeyFacts = {}): Record<Words<Names>, KeyFacts> {
  return Object.fromEntries(names.split(' ').map((name) => [name, facts])) as Record<Words<Names>, KeyFacts>;
}

/** For a name from a package, which may be anything. */
export function factsOf(table: Record<string, KeyFacts>, name: string): KeyFacts | undefined {
  return Object.hasOwn(table, name) ? table[name] : undefined;
}
