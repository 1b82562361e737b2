import { machineFault, type Diagnostic } from '../diagnostics/diagnostic';
import type { Job } from '../runner/runner';
import type { Layer } from '../store/layer';
import type { Part, PartContext } from './part';

const TAIL_LENGTH = 2000;

export interface JobRecipe extends Omit<Part, 'make'> {
  command: readonly string[];
  files?: () => Job['files'] | Promise<Job['files']>;
  /** Writes what is too large for `files` into a folder that goes afterwards. */
  input?: (scratch: string, context: PartContext) => Promise<Layer>;
  /** What to say if the command fails. Its last output is added. */
  failure: Pick<Diagnostic, 'code' | 'message' | 'hint'>;
}

/** A part that is whatever a command changes in the parts below it. */
export function jobPart({ command, files, input, failure, ...part }: JobRecipe): Part {
  const run = async (layers: Layer[], folder: string, context: PartContext): Promise<void> => {
    const runner = await context.runner();
    let output = '';
    const status = await runner.run({
      root: context.below,
      files: (await files?.()) ?? [],
      layers,
      command,
      network: part.downloads,
      keep: { what: 'changes', into: folder },
      onOutput(chunk) {
        output = (output + chunk.toString()).slice(-TAIL_LENGTH);
        context.progress(chunk);
      },
      signal: context.signal,
    });
    if (status !== 0) throw machineFault(failure.code, `${failure.message}:\n${output.trim()}`, { hint: failure.hint });
  };
  return {
    ...part,
    make: (folder, context) =>
      input
        ? context.store.withScratch(async (scratch) => run([await input(scratch, context)], folder, context))
        : run([], folder, context),
  };
}
