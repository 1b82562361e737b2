// Debian's releases, as data. Scripts get what they need of it as variables.
import data from './releases.json';

export interface DebianRelease {
  number: number;
  title: string;
  suite: string;
  backports: string;
  /** It is kept on a mirror of its own, whose address has this after the main one's. */
  security: { suite: string; mirrorSuffix: string };
  /** The CPUs of NAS boxes that its mirrors have. */
  machines: string[];
  /** Debian's own small image. */
  image: string;
  /** The key itself comes from the mirror, and counts only if it has this fingerprint. */
  keyFingerprint?: string;
}

export function debian(number: number): DebianRelease {
  const release = data.releases.find((one) => one.number === number);
  if (!release) throw new Error(`Debian ${number} is not in releases.json`);
  const { suite } = release;
  const security = { suite: `${suite}-security`, mirrorSuffix: '-security' };
  const [title, image] = [`Debian ${number}`, `debian:${number}-slim`];
  return { ...release, title, backports: `${suite}-backports`, security, image };
}

/** The one that the base, the compilers and the libraries come from. */
export const BASE = debian(data.base);

export const SUITE_VARIABLES: Record<string, string> = {
  ...Object.fromEntries(data.releases.map(({ number, suite }) => [`DEBIAN_${number}`, suite])),
  DEBIAN_BASE: BASE.suite,
  DEBIAN_SECURITY: BASE.security.suite,
  DEBIAN_SECURITY_MIRROR_SUFFIX: BASE.security.mirrorSuffix,
};
