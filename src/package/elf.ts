import { ElfReader, MalformedElf, MAX_ENTRIES, MAX_STRING, unlessMalformed, type ReadAt } from '../archive/elf-reader';
import { PROVIDERS } from '../providers';
import type { Runtime } from '../providers/provider';

export type ArmFeature = 'an FPU' | '32 float registers' | 'NEON' | 'VFPv4' | 'hardware division';

/** What decides whether a NAS can load an ELF file. */
export interface Elf {
  /** As the catalog names CPUs, with `arm` for all 32-bit ARM. */
  cpu: string;
  bits: 32 | 64;
  endian: 'little' | 'big';
  kind: 'program' | 'library' | 'object';
  /** Only for ARM, where the file says. */
  floatAbi?: 'hard' | 'soft';
  armVersion?: number;
  armFeatures?: ArmFeature[];
  /** Only for a language whose provider knows its programs. */
  runtime?: Runtime;
  loader?: string;
  needed: string[];
  soname?: string;
  runPaths: string[];
  /** The glibc symbol versions that it cannot do without. */
  glibc: string[];
  /** The oldest Linux that its ABI note allows. */
  kernel?: string;
  /** "PACKAGE VERSION LICENCE" for each of Debian's libraries that was linked into it. */
  linked: string[];
}

const CPUS: Record<number, string> = {
  3: 'i686',
  8: 'mips',
  20: 'powerpc',
  21: 'powerpc64',
  40: 'arm',
  62: 'x86_64',
  183: 'aarch64',
  243: 'riscv',
};
const SEGMENT = { load: 1, dynamic: 2, interpreter: 3, note: 4 };
const TAG = { needed: 1, strings: 5, soname: 14, rpath: 15, runpath: 29, versionsNeeded: 0x6ffffffe };
const ARM = { attributesSection: 0x70000003, hardFloat: 0x400, softFloat: 0x200 };
const ARM_TAG = { cpu: 6, fpu: 10, neon: 12, vfpArguments: 28, division: 44 };
const MAX_MARKS = 1 << 20;
const WEAK = 2;
const ABI_NOTE = 1;

export function isElf(start: Buffer): boolean {
  return start.toString('latin1', 0, 4) === '\x7fELF';
}

function glibcVersions(file: ElfReader, start: number, strings: number): string[] {
  const versions = new Set<string>();
  let budget = MAX_ENTRIES;
  for (let library = start, toNext = 1; toNext > 0; library += toNext = file.number(library + 12, 4)) {
    for (
      let version = library + file.number(library + 8, 4), step = 1;
      step > 0;
      version += step = file.number(version + 12, 4)
    ) {
      if (--budget < 0) throw new MalformedElf('its list of symbol versions has no end');
      const name = /^GLIBC_(\d+(\.\d+)+)$/.exec(file.string(strings + file.number(version + 8, 4)))?.[1];
      if (name && !(file.number(version + 4, 2) & WEAK)) versions.add(name);
    }
  }
  return [...versions];
}

function readLinking(file: ElfReader): Pick<Elf, 'loader' | 'needed' | 'soname' | 'runPaths' | 'glibc'> {
  const segments = file.segments();
  const [dynamic, interpreter] = [SEGMENT.dynamic, SEGMENT.interpreter].map((wanted) =>
    segments.find(({ type }) => type === wanted),
  );
  const entries: [tag: number, value: number][] = [];
  const entrySize = file.wide ? 16 : 8;
  for (let at = 0; dynamic && at + entrySize <= dynamic.size && entries.length < MAX_ENTRIES; at += entrySize) {
    const tag = file.word(dynamic.offset + at, 0, 0);
    if (tag === 0) break;
    entries.push([tag, file.word(dynamic.offset + at, 4, 8)]);
  }
  const valuesOf = (...tags: number[]): number[] =>
    entries.filter(([tag]) => tags.includes(tag)).map(([, value]) => value);
  const inFile = (wanted: number): number => {
    const segment = segments.find(
      ({ type, address, size }) => type === SEGMENT.load && wanted >= address && wanted < address + size,
    );
    if (!segment) throw new MalformedElf('its dynamic section points outside what is loaded');
    return segment.offset + wanted - segment.address;
  };
  const [strings = 0] = valuesOf(TAG.strings).map(inFile);
  const texts = (...tags: number[]): string[] => valuesOf(...tags).map((offset) => file.string(strings + offset));
  return {
    loader: interpreter && file.string(interpreter.offset),
    needed: texts(TAG.needed),
    soname: texts(TAG.soname)[0],
    runPaths: texts(TAG.rpath, TAG.runpath).flatMap((list) => list.split(':')),
    glibc: valuesOf(TAG.versionsNeeded)
      .slice(0, 1)
      .flatMap((address) => glibcVersions(file, inFile(address), strings)),
  };
}

function minimumKernel(file: ElfReader): string | undefined {
  const padded = (size: number): number => Math.ceil(size / 4) * 4;
  let budget = MAX_ENTRIES;
  for (const segment of file.table('segments').filter((at) => file.number(at, 4) === SEGMENT.note)) {
    const start = file.word(segment, 4, 8);
    for (let at = start; at < start + file.word(segment, 16, 32) && --budget > 0;) {
      const [nameSize = 0, size = 0, type] = [0, 4, 8].map((offset) => file.number(at + offset, 4));
      if (type === ABI_NOTE && size === 16 && file.string(at + 12) === 'GNU')
        return [20, 24, 28].map((offset) => file.number(at + offset, 4)).join('.');
      at += 12 + padded(nameSize) + padded(size);
    }
  }
  return undefined;
}

/** src/providers/libraries/recipes/archives.py gives each member of an archive this section, and the linker joins them. */
function linkedLibraries(file: ElfReader): string[] {
  const text = unlessMalformed(() => file.section('.synobuild.libraries', MAX_MARKS))?.toString() ?? '';
  return [...new Set(text.split('\n').filter((line) => /^[a-z0-9+.-]+ \S+ ./.test(line)))];
}

/** The numbers in the "aeabi" attributes. */
function armAttributes(file: ElfReader): Map<number, number> {
  const found = new Map<number, number>();
  const section = file.table('sections').find((at) => file.number(at + 4, 4) === ARM.attributesSection);
  if (section === undefined) return found;
  const bytes = file.bytes(file.word(section, 16, 24), Math.min(file.word(section, 20, 32), MAX_STRING));
  if (bytes.toString('latin1', 5, 12) !== 'aeabi\0\x01') return found;
  for (let at = 16; at + 1 < bytes.length;) {
    const tag = bytes[at++] ?? 0;
    const isText = tag === 4 || tag === 5 || tag === 32 || (tag > 32 && tag % 2 === 1);
    if (isText) at = bytes.indexOf(0, at) + 1 || bytes.length;
    else found.set(tag, bytes[at++] ?? 0);
  }
  return found;
}

/** What the attributes say that the code may use, beyond its version of ARM. */
function armFeatures(attributes: ReadonlyMap<number, number>): ArmFeature[] {
  const [fpu = 0, simd = 0] = [ARM_TAG.fpu, ARM_TAG.neon].map((tag) => attributes.get(tag));
  const used: [ArmFeature, boolean][] = [
    ['an FPU', fpu > 0],
    ['32 float registers', [3, 5, 7].includes(fpu) && simd === 0],
    ['NEON', simd > 0],
    ['VFPv4', fpu >= 5],
    ['hardware division', attributes.get(ARM_TAG.division) === 2],
  ];
  return used.flatMap(([feature, isUsed]) => (isUsed ? feature : []));
}

function readArm(file: ElfReader, runtime?: Runtime): Pick<Elf, 'floatAbi' | 'armVersion' | 'armFeatures'> {
  const flags = file.number(36, 4);
  // The loader reads no sections, so damage there is no fault.
  const attributes = unlessMalformed(() => armAttributes(file)) ?? new Map<number, number>();
  const architecture = attributes.get(ARM_TAG.cpu);
  const hard = flags & ARM.hardFloat || attributes.get(ARM_TAG.vfpArguments) === 1;
  const tagged =
    architecture === undefined ? 0 : architecture <= 5 ? 5 : architecture <= 9 ? 6 : architecture <= 13 ? 7 : 8;
  // A compiler's own code may have no attributes.
  const { version = 0, usesFpu = false } = runtime?.arm ?? {};
  return {
    floatAbi: hard ? 'hard' : flags & ARM.softFloat ? 'soft' : undefined,
    armVersion: Math.max(tagged, version) || undefined,
    armFeatures: [...new Set([...(usesFpu ? ['an FPU' as const] : []), ...armFeatures(attributes)])],
  };
}

/** Throws a MalformedElf for a file that no loader would take. */
export function readElf(readAt: ReadAt): Elf {
  const file = new ElfReader(readAt);
  const [type, machine] = [file.number(16, 2), file.number(18, 2)];
  const linking = readLinking(file);
  const runtime = PROVIDERS.map((provider) => unlessMalformed(() => provider.runtime?.(file))).find(Boolean);
  const isStaticPie = type === 3 && linking.needed.length === 0 && !linking.soname && file.word(0, 24, 24) > 0;
  return {
    cpu: CPUS[machine] ?? `machine ${machine}`,
    bits: file.wide ? 64 : 32,
    endian: file.little ? 'little' : 'big',
    kind:
      type === 2 || (linking.loader && !linking.soname) || isStaticPie ? 'program' : type === 3 ? 'library' : 'object',
    ...(CPUS[machine] === 'arm' && readArm(file, runtime)),
    runtime,
    ...linking,
    // The loader can do without notes, so damage there is no fault.
    kernel: unlessMalformed(() => minimumKernel(file)),
    linked: linkedLibraries(file),
  };
}
