import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { errorCode } from '../diagnostics/diagnostic';
import { runProcess } from '../support/process';

const LOADED_AT = 0x08048000;
const [HEADER_SIZE, SEGMENT_SIZE] = [52, 32];
/** mov eax, 1; xor ebx, ebx; int 0x80 */
const EXIT_WITH_0 = Buffer.from('b80100000031dbcd80', 'hex');

const halves = (...values: number[]): Buffer => Buffer.from(Uint16Array.from(values).buffer);
const words = (...values: number[]): Buffer => Buffer.from(Uint32Array.from(values).buffer);

/** An i386 program that only exits. No setting says whether one would run, as a hypervisor may refuse it too. */
export function smallest32BitProgram(): Buffer {
  const code = HEADER_SIZE + SEGMENT_SIZE;
  const size = code + EXIT_WITH_0.length;
  const [executable, i386, load, readAndRun] = [2, 3, 1, 5];
  return Buffer.concat([
    Buffer.from('\x7fELF\x01\x01\x01'.padEnd(16, '\0'), 'latin1'),
    halves(executable, i386),
    words(1, LOADED_AT + code, HEADER_SIZE, 0, 0),
    halves(HEADER_SIZE, SEGMENT_SIZE, 1, 0, 0, 0),
    words(load, 0, LOADED_AT, LOADED_AT, size, size, readAndRun, 0x1000),
    EXIT_WITH_0,
  ]);
}

/** Undefined if no program may run from that folder. */
export async function runs32BitPrograms(folder: string): Promise<boolean | undefined> {
  const program = join(folder, 'exit');
  writeFileSync(program, smallest32BitProgram(), { mode: 0o700 });
  try {
    return (await runProcess(program, [], { cwd: folder })).status === 0;
  } catch (thrown) {
    return errorCode(thrown) === 'EACCES' ? undefined : false;
  }
}
