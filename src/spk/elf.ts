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

export class MalformedElf extends Error {}

/** Gives fewer bytes than asked for at the end of the file. */
export type ReadAt = (offset: number, length: number) => Buffer;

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
const ARM = { attributesSection: 0x70000003, hardFloat: 0x400, softFloat: 0x200, cpuTag: 6, vfpArgumentsTag: 28 };
const MARKS = Buffer.from('.synobuild.libraries\0');
const MAX_MARKS = 1 << 20;
const WEAK = 2;
const ABI_NOTE = 1;
const MAX_ENTRIES = 2000;
const MAX_STRING = 4096;

export function isElf(start: Buffer): boolean {
  return start.toString('latin1', 0, 4) === '\x7fELF';
}

class ElfReader {
  readonly wide: boolean;
  readonly little: boolean;

  constructor(readonly readAt: ReadAt) {
    const [bits, order] = this.bytes(4, 2);
    if ((bits !== 1 && bits !== 2) || (order !== 1 && order !== 2))
      throw new MalformedElf('its class or byte order is unknown');
    [this.wide, this.little] = [bits === 2, order === 1];
  }

  bytes(offset: number, length: number): Buffer {
    const bytes = offset < 2 ** 48 ? this.readAt(offset, length) : undefined;
    if (bytes?.length !== length) throw new MalformedElf('it points past its end');
    return bytes;
  }

  number(offset: number, length: number): number {
    const bytes = this.bytes(offset, length);
    return (this.little ? [...bytes].reverse() : [...bytes]).reduce((sum, byte) => sum * 256 + byte, 0);
  }

  /** An address or size, at one offset in 32-bit files and another in 64-bit ones. */
  word(base: number, narrow: number, wide: number): number {
    return this.wide ? this.number(base + wide, 8) : this.number(base + narrow, 4);
  }

  string(offset: number): string {
    const bytes = offset < 2 ** 48 ? this.readAt(offset, MAX_STRING) : Buffer.alloc(0);
    if (bytes.length === 0) throw new MalformedElf('it names a string past its end');
    return bytes.toString('utf8', 0, bytes.includes(0) ? bytes.indexOf(0) : undefined);
  }

  /** The offsets of the entries of the program or section header table. */
  table(which: 'segments' | 'sections'): number[] {
    const start = which === 'segments' ? this.word(0, 28, 32) : this.word(0, 32, 40);
    const sizes = (this.wide ? 54 : 42) + (which === 'segments' ? 0 : 4);
    const [size, count] = [this.number(sizes, 2), this.number(sizes + 2, 2)];
    return Array.from({ length: Math.min(count, MAX_ENTRIES) }, (_, index) => start + index * size);
  }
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
  const segments = file
    .table('segments')
    .map((at) => ({
      type: file.number(at, 4),
      offset: file.word(at, 4, 8),
      address: file.word(at, 8, 16),
      size: file.word(at, 16, 32),
    }))
    .filter(({ size }) => size > 0);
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

/** The loader can do without notes, so damage there is no fault. */
function minimumKernel(file: ElfReader): string | undefined {
  const padded = (size: number): number => Math.ceil(size / 4) * 4;
  let budget = MAX_ENTRIES;
  try {
    for (const segment of file.table('segments').filter((at) => file.number(at, 4) === SEGMENT.note)) {
      const start = file.word(segment, 4, 8);
      for (let at = start; at < start + file.word(segment, 16, 32) && --budget > 0;) {
        const [nameSize = 0, size = 0, type] = [0, 4, 8].map((offset) => file.number(at + offset, 4));
        if (type === ABI_NOTE && size === 16 && file.string(at + 12) === 'GNU')
          return [20, 24, 28].map((offset) => file.number(at + offset, 4)).join('.');
        at += 12 + padded(nameSize) + padded(size);
      }
    }
  } catch (thrown) {
    if (!(thrown instanceof MalformedElf)) throw thrown;
  }
  return undefined;
}

/** docker/open/libraries/archives.py gives each member of an archive this section, and the linker joins them. */
function linkedLibraries(file: ElfReader): string[] {
  try {
    const sections = file.table('sections');
    const names = sections[file.number(file.wide ? 62 : 50, 2)];
    if (names === undefined) return [];
    const start = file.word(names, 16, 24);
    if (start >= 2 ** 47) return [];
    const marks = sections.find((at) => file.readAt(start + file.number(at, 4), MARKS.length).equals(MARKS));
    if (marks === undefined) return [];
    const text = file.bytes(file.word(marks, 16, 24), Math.min(file.word(marks, 20, 32), MAX_MARKS)).toString();
    return [...new Set(text.split('\n').filter((line) => /^[a-z0-9+.-]+ \S+ ./.test(line)))];
  } catch (thrown) {
    if (!(thrown instanceof MalformedElf)) throw thrown;
    return [];
  }
}

/** The numbers in the "aeabi" attributes. The loader reads no sections, so damage there is no fault. */
function armAttributes(file: ElfReader): Map<number, number> {
  const found = new Map<number, number>();
  try {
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
  } catch (thrown) {
    if (!(thrown instanceof MalformedElf)) throw thrown;
  }
  return found;
}

function readArm(file: ElfReader): Pick<Elf, 'floatAbi' | 'armVersion'> {
  const [flags, attributes] = [file.number(36, 4), armAttributes(file)];
  const architecture = attributes.get(ARM.cpuTag);
  const hard = flags & ARM.hardFloat || attributes.get(ARM.vfpArgumentsTag) === 1;
  return {
    floatAbi: hard ? 'hard' : flags & ARM.softFloat ? 'soft' : undefined,
    armVersion: architecture === undefined ? undefined : architecture <= 5 ? 5 : architecture <= 9 ? 6 : 7,
  };
}

/** Throws a MalformedElf for a file that no loader would take. */
export function readElf(readAt: ReadAt): Elf {
  const file = new ElfReader(readAt);
  const [type, machine] = [file.number(16, 2), file.number(18, 2)];
  const linking = readLinking(file);
  const isStaticPie = type === 3 && linking.needed.length === 0 && !linking.soname && file.word(0, 24, 24) > 0;
  return {
    cpu: CPUS[machine] ?? `machine ${machine}`,
    bits: file.wide ? 64 : 32,
    endian: file.little ? 'little' : 'big',
    kind:
      type === 2 || (linking.loader && !linking.soname) || isStaticPie ? 'program' : type === 3 ? 'library' : 'object',
    ...(CPUS[machine] === 'arm' && readArm(file)),
    ...linking,
    kernel: minimumKernel(file),
    linked: linkedLibraries(file),
  };
}
