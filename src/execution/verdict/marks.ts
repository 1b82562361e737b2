/** A place in a script, and the function that runs there. */
export interface Frame {
  file: string;
  line: number;
  /** The function called at this place. Absent in the innermost frame. */
  calls?: string;
}

/** A record that docker/step/watch.sh puts into a step's output. */
export interface Mark {
  /** `command` comes before a command, `leave` after a subshell, `end` after the script, `exit` when its shell is gone. */
  kind: 'start' | 'command' | 'leave' | 'end' | 'exit' | 'git' | 'job';
  /** The script's path, for `start`. For `git`, where git found no repository. For `job`, its process. */
  script: string;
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

const OPEN = Buffer.from('\x1esynobuild\x1f');
const CLOSE = 0x1e;
const MAX_MARK_LENGTH = 1 << 20;

function parseMark(record: string): Mark {
  const fields = record.split('\x1f');
  const field = (index: number): string => fields[index] ?? '';
  const list = (index: number): string[] => field(index).split('\x1d');
  const [kind = '', ...script] = field(0).split(':');
  const [files, lines, functions] = [list(5), list(6), list(7)];
  // Index 0 is the marking function itself.
  const frames = files
    .slice(1)
    .map((file, index) => ({ file, line: Number(lines[index]), calls: index > 0 ? functions[index] : undefined }))
    .filter(({ file }) => !/^\/(\.synobuild|pkgscripts(-ng)?)\//.test(file));
  return {
    kind: kind as Mark['kind'],
    script: script.join(':'),
    status: Number(field(1)),
    pipeStatus: list(2).map(Number),
    process: field(3),
    subshell: Number(field(4)),
    frames,
    hasMakefile: field(8) !== '',
    leadingValue: field(9),
    command: field(10),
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
