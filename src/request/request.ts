// What can be asked for. These types are public, so they import nothing, and a field is never taken away.

/** Where to work. */
export interface Location {
  /** The workspace is the nearest one from this folder upward. Default: the current folder. */
  folder?: string;
  /** Default: SYNOBUILD_HOME, else the user's cache folder. */
  store?: string;
}

export interface TargetRequest {
  /** Platforms, families, models or `all`. Default: those in synobuild.yaml, else those deployed. */
  platforms?: readonly string[];
  /** DSM versions, such as `7.2`. Default: those in each project's `depends`, else in synobuild.yaml. */
  dsm?: readonly string[];
}

export interface ProjectRequest extends TargetRequest {
  /** Default: the project that holds the workspace's starting folder. */
  projects?: readonly string[];
  /** The section of `depends` that gives DSM versions. Default: `default`. */
  section?: string;
  /** How many levels of dependencies to take: 0 is none, 1 is direct ones. Default: all. */
  depth?: number;
  /** Takes only the projects that changes since this git commit affect. */
  changedSince?: string;
}

export interface GraphRequest extends ProjectRequest {
  /** Lists what needs the projects, up to this many levels away, in place of what they need. `Infinity` is all. */
  dependents?: number;
}

export interface MachineRequest {
  runner?: 'auto' | 'docker' | 'local';
  toolchain?: 'auto' | 'open' | 'synology';
  /** Downloads nothing, and gives scripts no network. */
  offline?: boolean;
}

/** All that decides which steps there are, and where they run. */
export interface StepRequest extends ProjectRequest, MachineRequest {
  /** Variables for scripts, each as NAME=VALUE, or as NAME to pass this process's value. */
  env?: readonly string[];
  /** The same, for install scripts alone. */
  packageEnv?: readonly string[];
  /** Libraries from Debian for every project, beside those of synobuild.yaml. */
  libraries?: readonly string[];
  /** `false` builds for each platform by itself, even where they compile alike. */
  share?: boolean;
  /** CPUs to use. Default: all. */
  jobs?: number;
}

export interface SigningRequest {
  /** A folder of GnuPG. Default: the key in SYNOBUILD_SIGNING_KEY, else GnuPG's own folder. */
  keydir?: string;
  /** The fingerprint of the key. Default: the first. */
  keyfpr?: string;
  /** An address, or `none`. */
  timestampServer?: string;
  /** Seconds for each attempt. */
  timestampTimeout?: number;
}

export interface BuildRequest extends StepRequest {
  /** Default: `release`. */
  packages?: 'none' | 'release' | 'release-and-debug';
  /** After a failure, builds all that does not depend on it. */
  keepGoing?: boolean;
  /** Runs every step, even if its result is stored. */
  force?: boolean;
  /** Builds once more with no cache, and fails if a package differs. */
  verify?: boolean;
  /** Fails on every command that fails unguarded. */
  strict?: boolean;
  /** Gives each step `reasons` and `unshared`. */
  explain?: boolean;
  /** A file that gets a trace of the run, for Perfetto. */
  profile?: string;
  /** Seconds that a step may run. */
  timeout?: number;
  /** Bytes of memory that a step may use. */
  stepMemory?: number;
  /** Bytes that a step may write. */
  stepDisk?: number;
  /** What findings in packages do. Default: `warn`. */
  lint?: 'off' | 'warn' | 'fail';
  /** Lint rules to turn off. */
  ignore?: readonly string[];
  /** Writes synobuild.lock anew, with the versions of today, before building. */
  update?: boolean;
  /** Writes an SBOM and the libraries' licence texts beside each package. */
  sbom?: boolean;
  /** Signs the packages for DSM 5 and 6. */
  sign?: SigningRequest;
  /** A registry to share results through, as oci://HOST/REPOSITORY, or `none`. */
  cache?: string;
  cacheReadOnly?: boolean;
  /** Does only one part of the plan. `index` counts from 1. */
  shard?: { index: number; count: number };
}

export interface LintRequest {
  /** DSM versions to judge by. Default: those that the package claims. */
  dsm?: readonly string[];
  /** Rules to turn off. */
  ignore?: readonly string[];
}
