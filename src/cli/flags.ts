// The flags that commands have in common, as the parser gives them, and the requests that they stand for.
import type {
  BuildRequest,
  Location,
  MachineRequest,
  ProjectRequest,
  SigningRequest,
  StepRequest,
  TargetRequest,
} from '../request/request';
import type { LINT_MODES, RUNNERS, TOOLCHAINS } from '../workspace/setting-values';

export interface CommonFlags {
  C?: string;
  json?: boolean;
  verbose?: boolean;
}

export interface TargetFlags extends CommonFlags {
  platform?: string[];
  dsm?: string[];
}

export interface GraphFlags extends TargetFlags {
  section?: string;
  depth?: number;
  deps?: boolean;
  changedSince?: string;
}

export interface MachineFlags extends CommonFlags {
  runner?: (typeof RUNNERS)[number];
  toolchain?: (typeof TOOLCHAINS)[number];
  offline?: boolean;
}

export interface StepFlags extends GraphFlags, MachineFlags {
  env?: string[];
  packageEnv?: string[];
  library?: string[];
  jobs?: number;
  share?: boolean;
}

export interface SigningFlags extends CommonFlags {
  keydir?: string;
  keyfpr?: string;
  timestampServer?: string;
  timestampTimeout?: number;
}

export interface BuildFlags extends StepFlags, SigningFlags {
  package: boolean;
  debugPackage?: boolean;
  dryRun?: boolean;
  keepGoing?: boolean;
  force?: boolean;
  verify?: boolean;
  strict?: boolean;
  explain?: boolean;
  profile?: string;
  timeout?: number;
  stepMemory?: number;
  stepDisk?: number;
  lint?: (typeof LINT_MODES)[number];
  ignore?: string[];
  update?: boolean;
  sbom?: boolean;
  sign?: boolean;
  cache?: string;
  cacheReadOnly?: boolean;
  shard?: { index: number; count: number };
}

export function locationOf({ C }: CommonFlags): Location {
  return { folder: C };
}

export function targetRequest({ platform, dsm }: TargetFlags): TargetRequest {
  return { platforms: platform, dsm };
}

export function machineRequest({ runner, toolchain, offline }: MachineFlags): MachineRequest {
  return { runner, toolchain, offline };
}

/** On the command line, level 0 means all levels. */
export function levelsOf(typed: number | undefined): number | undefined {
  return typed === 0 ? Infinity : typed;
}

export function projectRequest(projects: readonly string[], flags: GraphFlags): ProjectRequest {
  const { section, changedSince } = flags;
  return {
    ...targetRequest(flags),
    projects,
    section,
    changedSince,
    depth: flags.deps === false ? 0 : levelsOf(flags.depth),
  };
}

export function stepRequest(projects: readonly string[], flags: StepFlags): StepRequest {
  const { env, packageEnv, share, jobs, library: libraries } = flags;
  return { ...projectRequest(projects, flags), ...machineRequest(flags), env, packageEnv, share, jobs, libraries };
}

export function signingRequest({ keydir, keyfpr, timestampServer, timestampTimeout }: SigningFlags): SigningRequest {
  return { keydir, keyfpr, timestampServer, timestampTimeout };
}

export function buildRequest(projects: readonly string[], flags: BuildFlags): BuildRequest {
  const { keepGoing, force, strict, explain, timeout, lint, ignore, cache, cacheReadOnly, shard, update, sbom } = flags;
  return {
    ...stepRequest(projects, flags),
    ...{ keepGoing, force, strict, explain, timeout, lint, ignore, cache, cacheReadOnly, shard, update, sbom },
    verify: flags.verify,
    profile: flags.profile,
    stepMemory: flags.stepMemory,
    stepDisk: flags.stepDisk,
    packages: !flags.package ? 'none' : flags.debugPackage ? 'release-and-debug' : 'release',
    sign: flags.sign ? signingRequest(flags) : undefined,
  };
}
