import { Option, type Command } from 'commander';
import { splitList } from '../catalog/select';
import { EXIT, isError, usageFault } from '../core/diagnostic';
import type { Graph } from '../plan/graph';
import { overviewOf } from '../plan/overview';
import { GRAPH_FORMATS, renderGraph, type GraphFormat } from '../report/graph/formats';
import { graphDocument } from '../report/graph/json';
import { printAnswer } from '../report/output';
import { Durations } from '../store/durations';
import { depthOf, namedProjects, resolveGraphs, targetChoice } from './goals';
import { Inspection } from './inspection';
import { withExamples, withGraphOptions, type GraphFlags } from './options';
import { openWorkspace, type Invocation } from './session';

interface DrawFlags extends GraphFlags {
  format: GraphFormat;
  diff?: string;
}

async function graph(names: string[], flags: DrawFlags, invocation: Invocation): Promise<void> {
  const session = await openWorkspace(flags);
  const { projects, store } = session;
  const diff = flags.diff !== undefined;
  const choice = targetChoice(session, diff ? { ...flags, platform: splitList([flags.diff ?? '']) } : flags);
  const inspection = new Inspection(session, choice);
  const whole = names.length === 0 && !projects.workspace.currentProject && projects.names().length > 0;
  const goals = whole
    ? inspection.commonGoals(projects.names().flatMap((name) => projects.find(name) ?? []))
    : inspection.goals(namedProjects(session, names), 'all');
  const graphs = resolveGraphs(session, goals, depthOf(flags));
  if (diff && graphs.length !== 2) {
    throw usageFault('usage', '--diff takes two platforms, on one DSM version each', {
      hint: 'Write it as in --diff avoton,armada38x -v 7.2.',
    });
  }
  if (diff && graphs[0]?.target !== goals[0]?.target) graphs.reverse();

  const durations = new Durations(store);
  const roots = new Set(graphs.flatMap((one) => one.roots));
  const overview = overviewOf(graphs, (project: string, { target }: Graph) => {
    const building = durations.of(project, 'build', target);
    const packing = (roots.has(project) && durations.of(project, 'package', target)) || 0;
    return building === undefined ? undefined : Math.round((building + packing) * 1000) / 1000;
  });
  const view = { ...overview, diff, root: projects.workspace.root };

  // What can be drawn is drawn, faults or not: a picture helps to mend a cycle.
  const diagnostics = [...inspection.diagnostics, ...graphs.flatMap((one) => one.diagnostics)];
  const ok = !diagnostics.some(isError);
  const asJson = flags.json || flags.format === 'json';
  const [json, text] = asJson ? [graphDocument(view), ''] : [{}, await renderGraph(view, flags.format)];
  printAnswer({ ok, json, text, diagnostics }, asJson);
  if (!ok) invocation.exitCode = EXIT.usage;
}

export function addGraphCommand(program: Command, invocation: Invocation): void {
  const command = program
    .command('graph')
    .description('draw the dependency graph, with what can run side by side and the critical path')
    .argument('[project...]', 'default: the project that you are in, or else all');
  withGraphOptions(command)
    .addOption(new Option('-f, --format <name>', 'how to draw it').choices(GRAPH_FORMATS).default('tree'))
    .addOption(new Option('--diff <a,b>', 'show how two platforms differ').conflicts('platform'))
    .action((names: string[]) => graph(names, command.optsWithGlobals(), invocation));
  withExamples(
    command,
    'graph myproject',
    'graph --diff avoton,armada38x myproject',
    'graph --format html > graph.html',
  );
}
