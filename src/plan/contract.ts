// What the host and a container agree on. docs/internals/container.md is made from this, and a test holds the scripts to it.

/** Ours inside a container. It is never part of a layer. */
export const PRIVATE_FOLDER = '.synobuild';

/** Each path in that folder, with who writes it and what it holds. */
export const PRIVATE_PATHS = {
  step: ['host', 'The scripts of docker/step'],
  shell: ['host', "Variables for a project's scripts, as NAME=VALUE with a NUL after each"],
  exported: ['host', 'The same, for those that are exported'],
  machine: [
    'host',
    'Shell variables that change no result: CPUs, whether to use caches, and the parts that are absent',
  ],
  cross: ['host', "Shell variables for the launchers: the target's compilers, flags and CPU"],
  'withheld.h': ['host', "Poisons the platforms' macros in a shared step"],
  'withheld.mak': ['host', "Notes a Makefile's use of the platform's variables"],
  platform: ['host', 'What the pkg_get_* helpers say of the platform. Empty in a shared step'],
  platforms: ['host', 'The same for each platform of the DSM version'],
  repositories: ['host', 'A file for each project, with the folders that have a repository'],
  replay: ['both', 'For shell --failed: the command, where to stop, and the variables at that point'],
  cpus: ['host', 'Read-only, and the same for all steps: a file to lock for each CPU, and the pipes free and spare'],
  out: ['container', "A job's result: packages, or the file answer"],
  pid: ['container', "The step's first process. Files that are newer are the step's own"],
  wanted: ['container', 'The signal for a part, from a process that may not send it'],
  'platform-asked': ['container', 'A line for each way in which a shared step asked for its platform'],
  INFO: ['container', "The package's INFO, for the collect hook"],
  mentions: ['container', 'The new files that name the platform'],
  'git-asked': ['container', 'The projects about which git was asked in vain'],
  precompiles: ['container', 'Exists once the step has precompiled a header'],
  room: ['container', 'Written after each failure, to find a full disk'],
  'compiling-': ['container', "With a process's number: the preprocessor's output"],
  'checkout.': ['container', "With a random end: a copy of a project as the user's checkout has it"],
  'cross-work': ['container', "The launchers' own files, and the folders in which their tools build"],
  open: ['host', "Recipes that make parts: those of docker/open, and each provider's under its name"],
  base: ['host', 'The recipe of the Debian base'],
  synology: ['host', 'The recipe that finishes a toolkit'],
  download: ['host', 'An archive for a recipe to unpack'],
  debs: ['host', "Debian's packages as NAME.deb, verified, where the host has fetched them for a recipe"],
  tree: ['host', 'The manifests of a project whose dependencies are fetched'],
  work: ['container', "A recipe's own files"],
  runner: ['host', "The docker runner's entry point. It keeps its lists of files beside this folder"],
  tombstones: ['host', 'Paths that an engine must delete before the job starts'],
  deleted: ['host', 'No file: a link to this path is a tombstone'],
  result: ['container', 'The layer that the docker runner takes out'],
  rehearse: ['host', 'The scripts of docker/rehearse'],
  rehearsal: ['both', 'The packages and settings to rehearse. Its scripts keep their notes here too'],
} as const;

/** From the container's root, without a leading slash. */
export function privatePath(name: keyof typeof PRIVATE_PATHS, below?: string): string {
  return [PRIVATE_FOLDER, name, below].filter(Boolean).join('/');
}

/** Lasts from job to job of one project. */
export const CACHE_FOLDER = 'var/cache/synobuild';

/** A mark in a step's output is `open`, its fields with `field` between, and `close`. `item` parts a field's list. */
export const MARK = { open: '\x1esynobuild\x1f', field: '\x1f', item: '\x1d', close: '\x1e' };

/** In order. */
export const MARK_FIELDS = {
  kind: 'One of the kinds below. Some have a colon and a subject after it',
  status: '$?, which tells of the command before',
  pipeStatus: 'PIPESTATUS',
  process: 'BASHPID',
  subshell: 'BASH_SUBSHELL',
  files: 'BASH_SOURCE',
  lines: 'BASH_LINENO',
  functions: 'FUNCNAME',
  hasMakefile: 'Not empty if the folder has a Makefile',
  leadingValue: 'The value of the variable that the command starts with',
  command: 'Its first 600 characters',
};

export const MARK_KINDS = {
  start: 'A script begins. The subject is its path',
  command: 'A command is about to run',
  leave: 'A subshell has ended',
  job: 'A background job has started, or a bare wait has found that it failed. The subject is its process',
  end: 'The script has returned',
  exit: 'Its shell is gone',
  git: 'git found no repository. The subject is the project',
};

/** How a line of a step's output ends that the host is to show as a warning. */
export const NOTICE_END = ' [synobuild]';
/** The status of a shared step that asked for its platform. */
export const ASKED_FOR_PLATFORM = 97;
/** A step asks for an absent part by ending with a signal: one of Linux's real-time signals, from this one up. */
export const FIRST_PART_SIGNAL = 40;
