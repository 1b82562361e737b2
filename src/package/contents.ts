// These types are public, so they import nothing, and a field is never taken away.

export interface Signer {
  keyId: string;
  date: string | null;
}

/** What a package holds. */
export interface PackageContents {
  info: Record<string, string>;
  members: { path: string; type: string; mode: string; size: number }[];
  payload: { compression: string; files: number; bytes: number };
  binaries: {
    path: string;
    kind: string;
    cpu: string;
    loader: string | null;
    glibc: string | null;
    needed: string[];
    runPaths: string[];
    /** The one that it names, with the settings that this records. */
    compiler: { name: string; version: string; settings: Record<string, string | undefined> } | null;
  }[];
  /** Who it says has signed. `verify` checks that. */
  signature: { signer: Signer | null; timestamp: Signer | null } | null;
  reaches: { dsm: string; platforms: string[] }[];
}
