import { machineFault, type Diagnostic } from '../diagnostics/diagnostic';
import type { Job } from '../runner/runner';
import type { Part } from './part';

const TAIL_LENGTH = 2000;

export interface JobRecipe extends Omit<Part, 'make'> {
  command: readonly string[];
  files?: () => Job['files'] | Promise<Job['files']>;
  /** What to say if the command fails. Its last output is added. */
  failure: Pick<Diagnostic, 'code' | 'message' | 'hint'>;
}

/** A part that is whatever a command changes in the parts below it. */
export function jobPart({ command, files, failure, ...part }: JobRecipe): Part {
  return {
    ...part,
    async make(folder, context): Promise<void> {
      const runner = await context.runner();
      let output = '';
      const status = await runner.run({
        root: context.below,
        files: (await files?.()) ?? [],
        layers: [],
        command,
        network: part.downloads,
        keep: { what: 'changes', into: folder },
        onOutput(chunk) {
          output = (output + chunk.toString()).slice(-TAIL_LENGTH);
          context.progress(chunk);
        },
        signal: context.signal,
      });
      if (status !== 0)
        throw machineFault(failure.code, `${failure.message}:\n${output.trim()}`, { hint: failure.hint });
    },
  };
}
