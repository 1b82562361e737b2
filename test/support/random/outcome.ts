import { createHash } from 'node:crypto';
import { cpSync, readFileSync } from 'node:fs';
import { removeTree } from '../../../src/store/remove';
import { output, tempFolder, unpack, Workspace } from '../workspace';
import { differences, readTree, type Tree } from './tree';

/** How a run ended for one project. */
export interface Outcome {
  /** The digest of its package, or the steps that failed. Two builds agree if this does. */
  result: string;
  package?: string;
  errors: string[];
  reusedSteps: number;
  reusedObjects: number;
}

export interface Run {
  names: string[];
  platform: string;
  program?: string;
}

export async function build(workspace: Workspace, { names, platform, program }: Run): Promise<Map<string, Outcome>> {
  const run = await workspace.build(['--keep-going', '-p', platform, '-v', '6.0', ...names], { program });
  if (run.status !== 0 && run.status !== 1)
    throw new Error(`Exit code ${run.status}: ${JSON.stringify(run.diagnostics)}`);
  const outcomeOf = (name: string): Outcome => {
    const isOwn = ({ project }): boolean => project === name || project === `${name}-library`;
    const steps = (status: string) => run.steps.filter((step) => isOwn(step) && step.status === status);
    const path = run.packages.find((one) => one.name === name)?.path;
    const failures = steps('failed').map(({ project, phase }) => `a failed ${phase} of ${project}`);
    const digest = path ? [createHash('sha256').update(readFileSync(path)).digest('hex')] : [];
    // The build script of test/fixtures/random/make prints this.
    const hits = steps('built').map(({ log }) => /^objects reused: (\d+)/m.exec(readFileSync(log, 'utf8'))?.[1] ?? 0);
    return {
      result: [...digest, ...failures].join(', '),
      package: path,
      errors: run.diagnostics
        .filter((one) => isOwn(one) && one.severity === 'error')
        .flatMap(({ message, excerpt = [] }) => [message, ...excerpt]),
      reusedSteps: steps('cached').length,
      reusedObjects: hits.reduce((sum, count) => sum + Number(count), 0),
    };
  };
  return new Map(names.map((name) => [name, outcomeOf(name)]));
}

/** A copy of the sources, in another place and with a store that holds only the toolchains. */
export function freshCopy(workspace: Workspace): Workspace {
  const copy = new Workspace();
  cpSync(workspace.path('source'), copy.path('source'), { recursive: true, verbatimSymlinks: true });
  return copy;
}

export async function discard({ root, home }: Workspace): Promise<void> {
  await Promise.all([root, home].map(removeTree));
}

function contentOf(path: string): Tree {
  if (path.endsWith('.spk')) return readTree(unpack(path).folder);
  const folder = tempFolder();
  output('tar', '-xf', path, '-C', folder);
  return readTree(folder);
}

export function describeDifference(incremental: Outcome, fresh: Outcome): string {
  if (incremental.package && fresh.package)
    return `These files differ: ${differences(contentOf(incremental.package), contentOf(fresh.package)).join(', ')}`;
  const [got, right] = [incremental, fresh].map((one) => (one.package ? 'a package' : one.result));
  return [`It gave ${got}, and an empty store gives ${right}:`, ...incremental.errors, ...fresh.errors].join('\n');
}
