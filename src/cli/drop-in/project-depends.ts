import type { Generation } from '../../catalog/target';
import { usageFault } from '../../diagnostics/diagnostic';
import { listDepends, type DependsListRequest } from '../../operations/toolkit/depends-list';
import { printAnswer } from '../../report/output';
import { printable } from '../../report/style';
import { depthOfLevel, type CommandLine, type DropInCommand, type DropInRun } from './command-line';

function dependsRequest(line: CommandLine, generation: Generation): DependsListRequest {
  if (line.has('-x') && line.has('-r'))
    throw usageFault('usage', '-x and -r do not go together', { hint: 'Give one of them.' });
  return {
    generation,
    projects: line.words.flatMap((word) => word.split(/\s+/)).filter(Boolean),
    platform: line.value('-p'),
    direction: line.has('-r') ? 'dependents' : 'dependencies',
    depth: depthOfLevel(line.number('-r') ?? line.number('-x'), generation),
    kernelHeaders: line.has('-x') || line.has('--header'),
  };
}

async function printDepends(line: CommandLine, run: DropInRun, generation: Generation): Promise<void> {
  run.generation = generation;
  const idleFlags = line.check(generation);
  const { order, diagnostics } = await listDepends({ folder: run.top }, dependsRequest(line, generation));
  const text = `${printable(order.join(' '))}\n`;
  printAnswer({ json: {}, text, diagnostics: [...idleFlags, ...diagnostics] }, false);
}

export function projectDepends(generation: Generation): DropInCommand {
  const levels =
    generation === 5 ? '0 is all, 1 adds direct ones' : '0 is all, 1 is the projects alone, 2 adds direct ones';
  const idle = 'it has none in the toolkit either';
  return {
    usage: '[flags] PROJECT...',
    run: (line, run) => printDepends(line, run, generation),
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
