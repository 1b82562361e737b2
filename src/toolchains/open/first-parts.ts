// The parts that every first build needs beside the base.
import { wherePresent } from '../../debian/failures';
import { buildMachine, type BuildMachine } from '../../runner/build-machine';
import type { Layer } from '../../store/layer';
import { runRecipe } from '../job-part';
import { deployParts, type Part } from '../part';
import { baseParts } from './base';
import { fetchesItself } from './base-source';
import { debianJob, type DebianDownload } from './recipes';

interface FirstDownload extends Omit<DebianDownload, 'below'> {
  machine?: BuildMachine;
  /** All that the recipe unpacks. */
  packages: string[];
}

/** A part from Debian that, in an empty store, is fetched beside the base, and waits neither for its set-up nor for apt. */
export function firstPart({ machine = buildMachine(), packages, ...download }: FirstDownload): Part {
  const [unpacked, setUp] = baseParts(machine);
  const job = debianJob({ ...download, below: [unpacked, setUp] });
  const { key, title, downloads, space, effort } = job;
  const make: Part['make'] = async (into, context) => {
    const run = async (root: Part[], debs: Layer[]): Promise<void> =>
      runRecipe(job, debs, { what: 'changes', into }, { ...context, below: await deployParts(root, context) });
    if (context.store.find('parts', unpacked.key) || !(await fetchesItself(machine))) return run(job.below, []);
    const { debsLayer, withArchive } = await import('./bootstrap');
    await wherePresent(machine, (mirror = '') =>
      withArchive(mirror, machine, context, (archive) =>
        context.store.withScratch(async (scratch) =>
          run([unpacked], [await debsLayer(archive, packages, scratch, context)]),
        ),
      ),
    );
  };
  return { key, title, downloads, space, effort, below: [], make };
}
