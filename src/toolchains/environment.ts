import type { Target } from '../catalog/target';
import type { Upstream } from '../plan/steps';
import type { Part } from './part';

export type ToolchainName = 'open' | 'synology';

/** The store's record that an environment was deployed. */
export interface Deployment {
  toolchain: ToolchainName;
  dsm: string;
  platform: string;
  /** Store keys, lowest first. Those of parts on demand may have no entry yet. */
  parts: string[];
  /** Only Synology's toolkits have it. */
  toolkit?: {
    /** The keys of the parts that came from archives. */
    archives: string[];
    /** The SHA-256 of each tarball, by its name. Empty for an adopted root. */
    tarballs: Record<string, string>;
    /** The content of /PkgVersion and /env.mak.template. */
    version?: string;
    template?: string;
  };
}

/** A part that few projects need. It is made when a step first asks for it by name, which several may have. */
export interface PartOnDemand {
  name: string;
  part: Part;
  /** The step is likely to ask, so it is made first unless the run is offline. */
  likely?: boolean;
  /** The part that has stubs for its programs. Where no step can ask, as in a shell, it is deployed beforehand. */
  stubsIn?: Part;
}

/** The read-only root in which steps of one target run. */
export interface Environment {
  toolchain: ToolchainName;
  /** With what the toolkit says of itself. */
  target: Target;
  /** Lowest first. Their keys are known before anything is deployed. */
  parts: Part[];
  onDemand?: PartOnDemand[];
  /** By the provider: the part whose code may end up in a package. */
  linked?: Record<string, Part>;
  /** What the project's own parts have from elsewhere. */
  upstreams?: Upstream[];
  /** The same compilers on another base. */
  partsOn(base: Part): Part[];
  /** What to record once the parts are there. */
  deployment?: Deployment;
}

export function environmentId({ parts }: Environment): string {
  return parts.map((part) => part.key).join();
}

export function everyPart({ parts, onDemand = [] }: Environment): Part[] {
  return [...parts, ...onDemand.map(({ part }) => part)];
}

/** Its parts on demand that have stubs. A project's own image has none of the base's. */
export function stubbedParts({ parts, onDemand = [] }: Environment): Part[] {
  return onDemand.flatMap(({ part, stubsIn }) => (stubsIn && parts.includes(stubsIn) ? part : []));
}
