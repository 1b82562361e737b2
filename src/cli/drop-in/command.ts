import type { Generation } from '../../catalog/target';
import type { Invocation } from '../invocation';
import type { CommandLine, Flag } from './command-line';

export interface DropInRun extends Invocation {
  /** The folder that holds pkgscripts/, when it was started from there. */
  top?: string;
  /** Set as soon as it is known, for the sake of the exit code. */
  generation?: Generation;
}

export interface DropInCommand {
  usage: string;
  flags: Flag[];
  run(line: CommandLine, run: DropInRun): Promise<void>;
}
