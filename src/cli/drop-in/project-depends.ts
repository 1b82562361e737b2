import { matchPlatform, noSuchPlatform } from '../../catalog/select';
import { withoutPlatform, type Generation, type Target } from '../../catalog/target';
import { throwIfErrors, usageFault, type Diagnostic } from '../../core/diagnostic';
import { remember } from '../../core/memo';
import { compareText } from '../../core/order';
import { edgesOf, sectionsFor, type Edge } from '../../plan/edges';
import { describeCycle } from '../../plan/graph';
import { orderFrom } from '../../plan/order';
import { withDependents } from '../../plan/reach';
import { printAnswer } from '../../report/output';
import { printable } from '../../report/style';
import { openWorkspace, type WorkspaceSession } from '../session';
import type { CommandLine } from './flags';
import type { DropInCommand, DropInRun } from './run';

function targetOf({ catalog }: WorkspaceSession, platform: string | undefined, generation: Generation): Target {
  const { targets, group } = matchPlatform(catalog.targets, platform ?? 'all');
  const target = targets.findLast((one) => (one.generation === 5) === (generation === 5)) ?? targets.at(-1);
  if (!target || (group && platform !== undefined)) throw noSuchPlatform(catalog, platform ?? '', []);
  return platform === undefined ? withoutPlatform(target) : target;
}

/** Unlike a build, these commands follow [BuildDependent-Tag] and list projects that are not there. */
async function listDepends(line: CommandLine, run: DropInRun, generation: Generation): Promise<void> {
  run.generation = generation;
  const diagnostics: Diagnostic[] = line.check(generation);
  const session = await openWorkspace({ C: run.top });
  const { projects } = session;
  const target = targetOf(session, line.value('-p'), generation);
  const named = line.words
    .flatMap((word) => word.split(/\s+/))
    .filter(Boolean)
    .map((word) => projects.nameFrom(word, session.start));
  if (line.has('-x') && line.has('-r'))
    throw usageFault('usage', '-x and -r do not go together', { hint: 'Give one of them.' });
  const withKernel = generation > 5 && line.has('-p');

  const known = new Map<string, Edge[]>();
  const needsOf = (name: string): Edge[] =>
    remember(known, name, () => {
      const project = projects.find(name);
      const depends = project && projects.depends(project, generation);
      if (!depends) return [];
      const sections = sectionsFor(depends, target).filter(
        ({ kind }) => kind === 'BuildDependent' || kind === 'BuildDependent-Tag',
      );
      return sections
        .flatMap((section) => edgesOf(name, depends.file, section))
        .sort((a, b) => compareText(a.to, b.to));
    });
  const { order: reachable, cycles } = orderFrom(named, needsOf);
  diagnostics.push(...cycles.map(describeCycle));
  for (const project of reachable.flatMap((name) => projects.find(name) ?? [])) {
    diagnostics.push(...(projects.depends(project, generation)?.diagnostics ?? []));
  }
  throwIfErrors(diagnostics);

  // From DSM 6 on, level 1 is the projects themselves.
  const depthOf = (level: number | undefined): number =>
    level === undefined ? 0 : level === 0 ? Infinity : level - (generation > 5 ? 1 : 0);
  const listed = line.has('-r')
    ? withDependents(named, projects.names().flatMap(needsOf), depthOf(line.number('-r')))
    : withDependents(
        named,
        reachable.flatMap(needsOf).map(({ from, to }) => ({ from: to, to: from })),
        depthOf(line.number('-x')),
      );
  const order = orderFrom(listed, needsOf).order.filter((name) => listed.has(name));
  if (withKernel && named.length === 0) order.push(target.kernelSource);
  else if (withKernel && (line.has('-x') || line.has('--header')))
    order.unshift(`${target.kernelSource}-virtual-headers`);
  printAnswer({ json: {}, text: `${printable(order.join(' '))}\n`, diagnostics }, false);
}

export function projectDepends(generation: Generation): DropInCommand {
  const levels =
    generation === 5 ? '0 is all, 1 adds direct ones' : '0 is all, 1 is the projects alone, 2 adds direct ones';
  const idle = 'it has none in the toolkit either';
  return {
    usage: '[flags] PROJECT...',
    run: (line, run) => listDepends(line, run, generation),
    flags: [
      { names: '-x', takes: 'LEVEL', help: `with dependencies: ${levels}` },
      { names: '-r', takes: 'LEVEL', help: `with dependents: ${levels}` },
      { names: '-p', takes: 'PLATFORM', help: "take this platform's sections" },
      { names: '--header', on: [7], help: "put the kernel's headers first" },
      { names: '--debug -d', idle: '"synobuild why" explains the result' },
      { names: '--dump', takes: 'FILE', on: [7], idle: '"synobuild graph --format json" writes the graph' },
      { names: '--base', on: [5], idle },
      { names: '--version', takes: 'X.Y', on: [7], idle },
      { names: '--type', takes: 'WORD', on: [7], idle },
    ],
  };
}
