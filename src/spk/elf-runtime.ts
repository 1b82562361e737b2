import type { Language } from '../catalog/languages';
import type { ElfReader } from './elf-reader';

/** The compiler that a Go or Rust program names, whose run-time library is in it. */
export interface Runtime {
  language: Language;
  version: string;
  /** What Go records, such as GOARM. */
  settings: Record<string, string | undefined>;
}

const LOAD = 1;
const GO_MARK = Buffer.from('\xff Go buildinf:', 'latin1');
const GO_HEADER = 32;
const GO_INLINE = 2;
/** Go puts its mark near the start of the data, so that it is found in a file without sections. */
const GO_SEARCHED = 64 << 10;
const MAX_TEXT = 1 << 20;

/** Since Go 1.18, each follows its length. */
function inlineTexts(file: ElfReader, start: number): string[] {
  let at = start;
  return [0, 1].map(() => {
    let length = 0;
    for (let [scale, byte] = [1, 128]; byte >= 128 && scale < 2 ** 28; scale *= 128) {
      byte = file.number(at++, 1);
      length += (byte % 128) * scale;
    }
    at += length;
    return file.bytes(at - length, Math.min(length, MAX_TEXT)).toString('latin1');
  });
}

/** Earlier, the header pointed at the version's address and length. */
function pointedVersion(file: ElfReader, header: number): string[] {
  const inFile = (wanted: number): number => {
    const segment = file
      .segments()
      .find(({ type, address, size }) => type === LOAD && wanted >= address && wanted < address + size);
    return segment ? segment.offset + wanted - segment.address : Infinity;
  };
  const text = inFile(file.word(header, 16, 16));
  return [file.bytes(inFile(file.word(text, 0, 0)), Math.min(file.word(text, 4, 8), MAX_TEXT)).toString('latin1')];
}

function readGo(file: ElfReader): Runtime | undefined {
  const section = file.sectionAt('.go.buildinfo');
  const starts = section
    ? [section.offset]
    : file.segments().flatMap(({ type, offset }) => (type === LOAD && offset < 2 ** 47 ? offset : []));
  for (const start of starts.slice(0, 8)) {
    const bytes = file.readAt(start, GO_SEARCHED);
    const at = bytes.indexOf(GO_MARK);
    if (at < 0 || (start + at) % 16 !== 0) continue;
    const [name = '', modules = ''] =
      (bytes[at + 15] ?? 0) & GO_INLINE ? inlineTexts(file, start + at + GO_HEADER) : pointedVersion(file, start + at);
    const version = /\bgo(1\.\d{1,3}(\.\d{1,3})?)/.exec(name)?.[1];
    const settings = [...modules.matchAll(/^build\t(GO\w+)=([\w.,]{1,40})$/gm)].map(
      ([, key = '', value]) => [key, value] as const,
    );
    if (version) return { language: 'go', version, settings: Object.fromEntries(settings) };
  }
  return undefined;
}

function readRust(file: ElfReader): Runtime | undefined {
  const version = /rustc version (1\.\d{1,3}\.\d{1,3})/.exec(
    file.section('.comment', MAX_TEXT)?.toString('latin1') ?? '',
  )?.[1];
  return version ? { language: 'rust', version, settings: {} } : undefined;
}

export function readRuntime(file: ElfReader): Runtime | undefined {
  return readGo(file) ?? readRust(file);
}
