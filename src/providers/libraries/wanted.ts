// Who asks for which library: the settings, the command line, and the toolkit's names in `depends`.
import { splitList } from '../../catalog/select';
import { usageFault } from '../../diagnostics/diagnostic';
import type { Edge } from '../../plan/edges';
import { settingsOf } from '../../project/settings';
import { compareText } from '../../support/order';
import type { Context } from '../provider';
import { findLibrary, toolkitLibrary } from './known';
import type { WantedLibrary } from './parts';
import type { Own } from './schemas';

function wanted(typed: string, place?: WantedLibrary['place']): WantedLibrary {
  return { name: findLibrary(typed)?.name ?? typed, place };
}

export function sorted(libraries: readonly WantedLibrary[]): WantedLibrary[] {
  return [...new Map(libraries.map((one) => [one.name, one])).values()].sort((a, b) => compareText(a.name, b.name));
}

/** Those of one project's settings, or without a name those that every project gets. */
export function named(context: Context, project?: string): WantedLibrary[] {
  const { settings, request } = context;
  return context.once(`libraries/named/${project ?? ''}`, () => {
    const given = project ? [] : splitList(request.libraries ?? []);
    const odd = given.find((name) => !/^[A-Za-z0-9][\w+.-]*$/.test(name));
    if (odd !== undefined) {
      const hint = 'To list them, run: synobuild libraries';
      throw usageFault('unknown-library', `"${odd}" is not the name of a library`, { hint });
    }
    const set = (settingsOf<Own>(settings, project).libraries ?? []).map((name, index) =>
      wanted(name, settings.placeOf(...(project ? ['projects', project] : []), 'libraries', index)),
    );
    return [...set, ...given.map((name) => wanted(name))];
  });
}

export function implied({ to, file, line }: Pick<Edge, 'to' | 'file' | 'line'>): WantedLibrary {
  return wanted(toolkitLibrary(to) ?? to, { file, line });
}

/** For any platform and DSM version, so that one lock serves them all. */
export function ofWorkspace(context: Context): WantedLibrary[] {
  const { projects, settings } = context;
  const files = projects
    .names()
    .flatMap((name) => projects.find(name) ?? [])
    .flatMap((project) => ([5, 6, 7] as const).flatMap((generation) => projects.depends(project, generation) ?? []));
  const inDepends = files.flatMap(({ file, sections }) =>
    sections
      .filter(({ kind }) => kind && /^(BuildDependent|PackagePacking)(-Tag)?$/.test(kind))
      .flatMap(({ entries }) => entries.filter(({ name }) => !projects.find(name) && toolkitLibrary(name)))
      .map(({ name, line }) => implied({ to: name, file, line })),
  );
  const own = Object.keys(settings.projects ?? {}).flatMap((name) => named(context, name));
  return sorted([...inDepends, ...own, ...named(context)]);
}
