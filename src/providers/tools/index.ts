import { lockedIn, notLocked } from '../../project/lock-file';
import { settingsOf } from '../../project/settings';
import { sortedUnique } from '../../support/order';
import { baseParts } from '../../toolchains/open/base';
import type { Part } from '../../toolchains/part';
import type { Context, Provider } from '../provider';
import { writtenList } from '../setting-list';
import { hintForCommand } from './commands';
import { imagePart } from './image';
import { resolveTools, toolsPart } from './parts';
import type { Own } from './schemas';

/** A tar is hashed once. */
function baseOf({ image }: Own, context: Context): Promise<Part> | undefined {
  return image ? context.once(`tools/${image}`, () => imagePart(image, context.root)) : undefined;
}

export const tools: Provider = {
  name: 'tools',
  schemas: () => import('./schemas'),

  async provide({ source: { project }, toolchain }, context) {
    const own = settingsOf<Own>(context.settings, project.name);
    const [base, names] = [await baseOf(own, context), sortedUnique(own.tools ?? [])];
    if (names.length === 0) return base && { base, changesRoot: true };
    const locked = lockedIn<string>(context.lock, 'tools', project.name);
    const place = context.settings.placeOf('projects', project.name, 'tools');
    for (const name of context.lock ? names : [])
      if (!Object.hasOwn(locked, name)) context.diagnostics.push(notLocked(name, place));
    const below = base ? toolchain.partsOn(base) : toolchain.parts;
    return { base, parts: [toolsPart(names, own.aptSources ?? [], below, locked)], changesRoot: true };
  },

  async lock(context, deploying) {
    const found: Record<string, Record<string, string>> = {};
    for (const project of Object.keys(context.settings.projects ?? {})) {
      const own = settingsOf<Own>(context.settings, project);
      if (!own.tools?.length) continue;
      const image = await baseOf(own, context);
      found[project] = await resolveTools(
        sortedUnique(own.tools),
        own.aptSources ?? [],
        image ? [image] : baseParts(),
        deploying,
      );
    }
    return { tools: found };
  },

  hintForCommand,
  listed: (use, context) => ({
    // A name may carry a version, a suite or a CPU.
    present: (settingsOf<Own>(context.settings, use.source.project.name).tools ?? []).map((name) =>
      name.replace(/[=/:].*/, ''),
    ),
    written: writtenList('tools', use, context),
  }),
  explain: async (failure, deploying) => (await import('./hints')).explain(failure, deploying),
};
