import { machineFault, type Diagnostic, type Fault } from '../diagnostics/diagnostic';
import type { Job } from '../runner/runner';
import { readLayerFile, type Layer } from '../store/layer';
import { deployParts, reporting, type DeployContext, type Part, type PartContext } from './part';

const TAIL_LENGTH = 2000;

export interface JobRecipe extends Omit<Part, 'make'> {
  command: readonly string[];
  files?: () => Job['files'] | Promise<Job['files']>;
  /** Writes what is too large for `files` into a folder that goes afterwards. */
  input?: (scratch: string, context: PartContext) => Promise<Layer>;
  hostNetwork?: Job['hostNetwork'];
  /** What to say if the command fails. Its last output is added. */
  failure: Pick<Diagnostic, 'code' | 'message' | 'hint'>;
  /** Explains a line "refusal WORD..." with which the command ends. */
  refusal?: (words: string[]) => Fault | undefined;
}

export async function runRecipe(
  recipe: JobRecipe,
  layers: Layer[],
  keep: Job['keep'],
  context: PartContext,
): Promise<void> {
  const { command, files, downloads, failure, refusal } = recipe;
  const runner = await context.runner();
  let output = '';
  const status = await runner.run({
    root: context.below,
    files: (await files?.()) ?? [],
    layers,
    command,
    network: downloads,
    hostNetwork: recipe.hostNetwork,
    cache: recipe.cache,
    keep,
    onOutput(chunk) {
      output = (output + chunk.toString()).slice(-TAIL_LENGTH);
      context.progress(chunk);
    },
    signal: context.signal,
  });
  if (status === 0) return;
  const refused = /^refusal (.*)/m.exec(output)?.[1];
  const explained = refused === undefined ? undefined : refusal?.(refused.split(' '));
  throw explained ?? machineFault(failure.code, `${failure.message}:\n${output.trim()}`, { hint: failure.hint });
}

/** A part that is whatever a command changes in the parts below it. */
export function jobPart(recipe: JobRecipe): Part {
  const { key, title, downloads, space, cache, below, input } = recipe;
  const make: Part['make'] = (into, context) => {
    const run = (layers: Layer[]): Promise<void> => runRecipe(recipe, layers, { what: 'changes', into }, context);
    return input ? context.store.withScratch(async (scratch) => run([await input(scratch, context)])) : run([]);
  };
  return { key, title, downloads, space, cache, below, make };
}

/** Runs a recipe for what it leaves in /.synobuild/out/answer, and keeps nothing. */
export async function askJob(recipe: JobRecipe, context: DeployContext): Promise<string> {
  const below = await deployParts(recipe.below, context);
  return reporting(recipe.title, context, (progress) =>
    context.store.withScratch(async (folder) => {
      await runRecipe(recipe, [], { what: 'out', into: folder }, { ...context, below, progress });
      return (await readLayerFile({ key: recipe.key, folder }, 'answer'))?.toString() ?? '';
    }),
  );
}
