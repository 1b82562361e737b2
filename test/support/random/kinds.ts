// The kinds of project. Each is a stack of folders from test/fixtures/random, and all of their files may have the
// digits of a "word_1234" changed. A folder's traits say what else can be done to it.

export interface Traits {
  /** The build asks git. */
  repository?: boolean;
  /** Files that the project also builds without, and under another name. */
  loose?: RegExp[];
  /** Files whose loss or damage may fail the build. */
  needed?: string[];
  /** Files whose mode reaches the package. */
  modes?: RegExp[];
  /** What each link may point to. */
  links?: [path: string, targets: string[]][];
  /** Texts that can stand for each other in a file. None is part of another. */
  flags?: [path: string, texts: string[]][];
}

const LEVELS = ['-g -O0', '-g -O2', '-g3 -O1', '-g1 -Os'];
const SEARCH_ORDERS = [
  '-Ifirst -Igenerated -Iinclude',
  '-Iinclude -Igenerated -Ifirst',
  '-Igenerated -isystem include',
];
const EXTRAS = [
  '-DPLAIN',
  '-include forced.h',
  '@flags.txt',
  '-MMD -MP',
  '-MD -MT $@ -MF $@.deps',
  '-Wp,-MD,$@.list',
  '-fstack-usage',
  '-ffunction-sections',
  '-fdebug-prefix-map=/source=/elsewhere',
  '-Wa,--compress-debug-sections',
];
const compilerFlags = (path: string): Traits['flags'] => [LEVELS, SEARCH_ORDERS, EXTRAS].map((texts) => [path, texts]);
const LINKED_HEADER: [string, string[]] = ['linked.h', ['variants/one.h', 'variants/two.h']];

const FOLDERS: Record<string, Traits> = {
  common: { loose: [/^data\/two/], modes: [/^data\//], links: [['data/current', ['one.txt', 'two.txt']]] },
  spk: {},
  git: { repository: true },
  c: {
    loose: [/^(units|first)\//, /^(probed|platform|include\/found|generator\/override)/],
    needed: ['names.h', 'include/value.h', 'assembler/text.inc', 'assembler/bytes'],
    modes: [/^generator\/input$/],
    links: [LINKED_HEADER, ['theme', ['light', 'dark']]],
  },
  make: { flags: compilerFlags('Makefile') },
  cxx: { loose: [/^precompile/], needed: ['box.hpp'], flags: compilerFlags('Makefile') },
  autotools: { needed: ['config.h.in'], flags: compilerFlags('Makefile.in') },
  cmake: {
    needed: ['configured.c.in'],
    flags: [
      ['CMakeLists.txt', LEVELS],
      ['CMakeLists.txt', ['first generated include', 'include generated first']],
    ],
  },
  library: {
    loose: [/^library\/more-words/],
    needed: ['library/words.h'],
    flags: [['library/SynoBuildConf/build', LEVELS]],
  },
  'library-user': {},
  go: {
    repository: true,
    loose: [/^(first\/|extra|assets\/t)/],
    needed: ['include/table.def', 'inner/inner.go'],
    links: [LINKED_HEADER],
    flags: [
      ['SynoBuildConf/build', ['-tags plain', '-tags fancy']],
      ['main.go', ['-I${SRCDIR}/first -I${SRCDIR}/include', '-I${SRCDIR}/include -I${SRCDIR}/first']],
    ],
  },
  rust: {
    repository: true,
    loose: [/^inputs\/t/],
    needed: ['notes.md', 'inner/src/lib.rs', 'variants/one.rs'],
    modes: [/^inputs\//],
    links: [
      ['src/linked.rs', ['../variants/one.rs', '../variants/two.rs']],
      ['inputs/link', ['../notes.md', '../data/one.txt']],
    ],
    flags: [
      ['SynoBuildConf/build', ['--features plain', '--features fancy']],
      ['Cargo.toml', ['opt-level = 0', 'opt-level = 1']],
    ],
  },
};

/** Only the large programs are packed as an .spk, as that takes longer than leaving files in $TmpInstDir. */
const KINDS: Record<string, string[]> = {
  c: ['common', 'c', 'make'],
  git: ['common', 'c', 'make', 'git'],
  library: ['common', 'c', 'make', 'library', 'library-user'],
  cxx: ['common', 'c', 'cxx'],
  autotools: ['common', 'c', 'autotools'],
  cmake: ['common', 'c', 'cmake'],
  go: ['common', 'spk', 'go', 'library'],
  rust: ['common', 'spk', 'rust', 'library'],
};

/** A project's name is its kind and a number, such as c-1. */
export function foldersOf(name: string): string[] {
  const folders = KINDS[name.replace(/-\d+$/, '')];
  if (!folders) throw new Error(`${name} is of no known kind. There are: ${Object.keys(KINDS).join(', ')}`);
  return folders;
}

export function traitsOf(name: string): Required<Traits> {
  const stack = foldersOf(name).map((folder) => FOLDERS[folder]);
  return {
    repository: stack.some(({ repository }) => repository),
    loose: stack.flatMap(({ loose = [] }) => loose),
    needed: stack.flatMap(({ needed = [] }) => needed),
    modes: stack.flatMap(({ modes = [] }) => modes),
    links: stack.flatMap(({ links = [] }) => links),
    flags: stack.flatMap(({ flags = [] }) => flags),
  };
}
