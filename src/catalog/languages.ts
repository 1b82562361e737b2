import { compareVersions } from '../collections/order';
import type { Abi, Target } from './target';

export const LANGUAGES = ['go', 'rust'] as const;
export type Language = (typeof LANGUAGES)[number];
export const LANGUAGE_NAMES: Record<Language, string> = { go: 'Go', rust: 'Rust' };

/** A series of a compiler that Debian has, and the oldest system on which its makers say that its programs run. */
export interface Release {
  language: Language;
  version: string;
  /** The last that Debian will have of it, where Go's makers went further. */
  lastPatch?: string;
  suite: string;
  /** For the build machine, the compiler first. */
  packages: string[];
  /** Rust's standard library, which Debian has once for each CPU. */
  library?: string;
  /** Debian moves these packages on to later versions. */
  rolling?: boolean;
  /** Debian's mirrors cannot be counted on for its armel library. */
  hardFloatOnly?: boolean;
  kernel: string;
  glibc?: string;
  /** Where aarch64 needs a later one. */
  kernelOnAarch64?: string;
}

function go(version: string, suite: string, kernel: string): Release {
  return { language: 'go', version, suite, packages: [`golang-${version}-go`, `golang-${version}-src`], kernel };
}

function rust(version: string, suite: string, flavour: string, needs: Pick<Release, 'kernel' | 'glibc'>): Release {
  const library = `libstd-rust${flavour}-dev`;
  const packages = [`rustc${flavour}`, `cargo${flavour}`, library];
  return { language: 'rust', version, suite, packages, library, rolling: flavour !== '', ...needs };
}

const SINCE_RUST_1_64 = { kernel: '3.2', glibc: '2.17', kernelOnAarch64: '4.1' };

/** Newest first. */
const RELEASES: Release[] = [
  go('1.27', 'trixie-backports', '3.2'),
  go('1.26', 'trixie-backports', '3.2'),
  go('1.25', 'trixie-backports', '3.2'),
  { ...go('1.24', 'trixie', '3.2'), lastPatch: '1.24.4' },
  { ...go('1.23', 'bookworm-backports', '2.6.32'), lastPatch: '1.23.5' },
  go('1.22', 'bookworm-backports', '2.6.32'),
  go('1.21', 'bookworm-backports', '2.6.32'),
  go('1.19', 'bookworm', '2.6.32'),
  { ...rust('1.96', 'trixie', '-web', SINCE_RUST_1_64), hardFloatOnly: true },
  rust('1.85', 'trixie', '', SINCE_RUST_1_64),
  rust('1.63', 'bookworm', '', { kernel: '2.6.32', glibc: '2.11' }),
];

export function releasesOf(language: Language): Release[] {
  return RELEASES.filter((release) => release.language === language);
}

/** 1.24.4 and 1.24rc1 are of the series 1.24. */
export function seriesOf(version: string): string {
  return /^\d+\.\d+/.exec(version)?.[0] ?? version;
}

export function satisfies({ version, lastPatch }: Release, wanted: string): boolean {
  return compareVersions(lastPatch ?? version, lastPatch ? wanted : seriesOf(wanted)) >= 0;
}

/** The oldest Linux for programs of any version, also one that Debian does not have. */
export function kernelFor(language: Language, version: string): string | undefined {
  const all = releasesOf(language);
  return (all.findLast((one) => compareVersions(one.version, seriesOf(version)) >= 0) ?? all[0])?.kernel;
}

/** How each names a CPU. */
export interface LanguageTarget {
  goarch: string;
  goarm?: string;
  rustTriple: string;
}

/** Absent for PowerPC. Go's code for ARMv7 always uses the FPU, so a soft-float system gets that for ARMv5. */
export function languageTarget({ cpu, floatAbi }: Abi): LanguageTarget | undefined {
  if (cpu === 'armv7' && floatAbi === 'hard')
    return { goarch: 'arm', goarm: '7', rustTriple: 'armv7-unknown-linux-gnueabihf' };
  if (cpu.startsWith('armv')) return { goarch: 'arm', goarm: '5', rustTriple: 'armv5te-unknown-linux-gnueabi' };
  const goarch = { x86_64: 'amd64', i686: '386', aarch64: 'arm64' }[cpu];
  return goarch ? { goarch, rustTriple: `${cpu}-unknown-linux-gnu` } : undefined;
}

/** What a release's programs need and a target lacks, if anything. The catalog does not know a few recent kernels. */
export function shortfallOf(release: Release, { kernel, glibc, compiler: { abi } }: Target): string | undefined {
  const oldest = (abi.cpu === 'aarch64' && release.kernelOnAarch64) || release.kernel;
  if (kernel && compareVersions(kernel, oldest) < 0) return `Linux ${oldest}, and that has ${kernel}`;
  if (release.glibc && compareVersions(glibc, release.glibc) < 0)
    return `glibc ${release.glibc}, and that has ${glibc}`;
  if (release.hardFloatOnly && abi.floatAbi === 'soft')
    return 'a standard library for soft-float ARM, which Debian lacks';
  return undefined;
}
