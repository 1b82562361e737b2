import { Option, type Command } from 'commander';
import { EXIT, isError } from '../../diagnostics/diagnostic';
import { surveyGraph } from '../../operations/graphs/survey';
import { GRAPH_FORMATS, renderGraph, type GraphFormat } from '../../report/graph/formats';
import { graphDocument } from '../../report/graph/json';
import { printAnswer } from '../../report/output';
import { locationOf, requestOf, withExamples, withGraphOptions, type Flags } from '../options';
import type { Invocation } from '../invocation';

interface DrawFlags extends Flags {
  format: GraphFormat;
  diff?: string;
}

async function graph(names: string[], flags: DrawFlags, invocation: Invocation): Promise<void> {
  const request = { ...requestOf(names, flags), diff: flags.diff !== undefined };
  if (flags.diff !== undefined) request.platforms = [flags.diff];
  const { view, diagnostics } = await surveyGraph(locationOf(flags), request);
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
  withGraphOptions(command, 'changedSince')
    .addOption(new Option('-f, --format <name>', 'how to draw it').choices(GRAPH_FORMATS).default('tree'))
    .addOption(new Option('--diff <a,b>', 'show how two platforms differ').conflicts('platform'))
    .action((names: string[]) => graph(names, command.optsWithGlobals(), invocation));
  const examples = ['graph myproject', 'graph --diff avoton,armada38x myproject', 'graph --format html > graph.html'];
  withExamples(command, ...examples);
}
