// What synobuild.yaml can hold.

export const RUNNERS = ['auto', 'docker', 'local'] as const;
export const TOOLCHAINS = ['auto', 'open', 'synology'] as const;
export const LINT_MODES = ['off', 'warn', 'fail'] as const;
export const VARIABLE_NAME = /^[A-Za-z_]\w*$/;

export const LIBRARY_NAME = /^[A-Za-z0-9][\w+.-]*$/;

export interface Download {
  url: string;
  /** Without it the build stops, and says what it would be. */
  sha256?: string;
  /** Its path in the project's folder. */
  to: string;
}

/** A version such as 1.24, `auto` to supply the newest that fits although no script names it, or `none`. */
interface LanguageSettings {
  go?: string;
  rust?: string;
}

/** In bytes. An engine takes no smaller limit on memory. */
export const LEAST_LIMIT = 1e7;

interface LimitSettings {
  stepMemory?: number;
  stepDisk?: number;
}

export interface ProjectSettings extends LanguageSettings, LimitSettings {
  libraries?: string[];
  downloads?: Download[];
  /** Debian packages. */
  tools?: string[];
  /** Lines of sources.list to get them from, in place of the base's. */
  aptSources?: string[];
  /** An engine's image, or a tar of a root, in place of the base. */
  image?: string;
  /** Whether platforms that compile alike share its build, whatever its files mention. */
  share?: boolean;
  /** Whether its steps get its repository, whatever its files mention. */
  git?: boolean;
  strict?: boolean;
  env?: string[];
  timeout?: number;
  /** Its own part of the nightly matrix. */
  dsm?: string[];
  platforms?: string[];
}

interface Cells {
  projects?: string[];
  dsm?: string[];
  platforms?: string[];
}

export interface SettingValues extends LanguageSettings, LimitSettings {
  platforms?: string[];
  dsm?: string[];
  runner?: (typeof RUNNERS)[number];
  toolchain?: (typeof TOOLCHAINS)[number];
  jobs?: number;
  /** As for -E: NAME or NAME=VALUE. */
  env?: string[];
  /** Where Synology's tarballs come from. */
  mirror?: string;
  /** The SHA-256 that a tarball must have, by its name. */
  pins?: Record<string, string>;
  /** As `env`, for package steps alone. */
  packageEnv?: string[];
  /** For every project. */
  libraries?: string[];
  sbom?: boolean;
  /** As --strict. */
  strict?: boolean;
  cache?: string;
  nightly?: Cells & { exclude?: Cells[]; timeout?: number };
  lint?: { mode?: (typeof LINT_MODES)[number]; ignore?: string[] };
  /** An address, or `none`. */
  timestampServer?: string;
  projects?: Record<string, ProjectSettings>;
}
