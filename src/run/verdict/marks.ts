import { MARK, MARK_FIELDS, type MARK_KINDS } from '../../plan/contract';

/** A place in a script, and the function that runs there. */
export interface Frame {
  file: string;
  line: number;
  /** The function called at this place. Absent in the innermost frame. */
  calls?: string;
}

/** A record that docker/step/watch.sh puts into a step's output. */
export interface Mark {
  kind: keyof typeof MARK_KINDS;
  /** What follows its kind: a script's path, a project or a process. */
  subject: string;
  /** `$?` and PIPESTATUS, which tell of the command before. */
  status: number;
  pipeStatus: number[];
  process: string;
  subshell: number;
  /** Innermost first, and without those in our own files. */
  frames: Frame[];
  hasMakefile: boolean;
  /** The value of the variable that the command starts with. */
  leadingValue: string;
  command: string;
}

const OPEN = Buffer.from(MARK.open);
const CLOSE = MARK.close.charCodeAt(0);
const MAX_MARK_LENGTH = 1 << 20;
const FIELDS = Object.keys(MARK_FIELDS);

function parseMark(record: string): Mark {
  const fields = record.split(MARK.field);
  const field = (name: keyof typeof MARK_FIELDS): string => fields[FIELDS.indexOf(name)] ?? '';
  const list = (name: keyof typeof MARK_FIELDS): string[] => field(name).split(MARK.item);
  const [kind = '', ...subject] = field('kind').split(':');
  const [files, lines, functions] = [list('files'), list('lines'), list('functions')];
  // Index 0 is the marking function itself.
  const frames = files
    .slice(1)
    .map((file, index) => ({ file, line: Number(lines[index]), calls: index > 0 ? functions[index] : undefined }))
    .filter(({ file }) => !/^\/(\.synobuild|pkgscripts(-ng)?)\//.test(file));
  return {
    kind: kind as Mark['kind'],
    subject: subject.join(':'),
    status: Number(field('status')),
    pipeStatus: list('pipeStatus').map(Number),
    process: field('process'),
    subshell: Number(field('subshell')),
    frames,
    hasMakefile: field('hasMakefile') !== '',
    leadingValue: field('leadingValue'),
    command: field('command'),
  };
}

/** Parts a step's output into marks and the text between them. */
export class MarkSplitter {
  #held: Buffer = Buffer.alloc(0);

  *split(chunk: Buffer): Generator<Mark | Buffer> {
    const bytes = this.#held.length > 0 ? Buffer.concat([this.#held, chunk]) : chunk;
    let textStart = 0;
    let at = bytes.indexOf(CLOSE);
    while (at >= 0) {
      const head = bytes.subarray(at, at + OPEN.length);
      const end = bytes.indexOf(CLOSE, at + 1);
      if (!head.equals(OPEN.subarray(0, head.length)) || (end < 0 && bytes.length - at > MAX_MARK_LENGTH)) at = end;
      else if (end < 0) break;
      else {
        if (at > textStart) yield bytes.subarray(textStart, at);
        yield parseMark(bytes.toString('utf8', at + OPEN.length, end));
        textStart = end + 1;
        at = bytes.indexOf(CLOSE, textStart);
      }
    }
    const textEnd = at < 0 ? bytes.length : at;
    if (textEnd > textStart) yield bytes.subarray(textStart, textEnd);
    this.#held = bytes.subarray(textEnd);
  }
}
