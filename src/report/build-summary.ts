import type { BuildResult } from '../build/build';
import type { StepOutcome } from '../build/events';
import { distinct, error, EXIT, type Diagnostic } from '../core/diagnostic';
import { groupBy } from '../core/order';
import { plural } from '../core/text';
import type { Step } from '../plan/steps';
import { indent, printDiagnostics, renderDiagnostic } from './diagnostics';
import { printJson, printResult } from './output';
import { stepTitle } from './progress';
import { displayPath, duration, painterFor, printable, type Paint } from './style';

export interface SummaryOptions {
  json: boolean;
  verbose: boolean;
  dryRun: boolean;
  /** The command that reopens a step. */
  shellCommand(step: Step): string;
}

const MAX_EXCERPT_WIDTH = 300;

function failureDiagnostic({ step, failure, log }: StepOutcome, options: SummaryOptions): object[] {
  if (!failure) return [];
  const where = { project: step.source.project.name, dsm: step.targets[0].dsm, platforms: platformsOf(step) };
  return [{ ...failure.diagnostic, ...where, excerpt: failure.excerpt, log, shell: options.shellCommand(step) }];
}

function platformsOf(step: Step): string[] {
  return step.targets.map((target) => target.platform);
}

function warningsOf(result: BuildResult): Diagnostic[] {
  return distinct(result.outcomes.flatMap((outcome) => outcome.warnings));
}

function buildDocument(result: BuildResult, options: SummaryOptions): object {
  const interrupted = result.exitCode === EXIT.interrupted ? [error('interrupted', 'Interrupted')] : [];
  return {
    ok: result.exitCode === EXIT.done,
    toolchains: result.toolchains,
    runner: result.runner ?? null,
    seconds: result.seconds,
    log: result.log ?? null,
    steps: result.outcomes.map(({ step, status, seconds, log }) => ({
      project: step.source.project.name,
      phase: step.phase,
      ...(step.debug && { debug: true }),
      dsm: step.targets[0].dsm,
      platforms: platformsOf(step),
      status,
      seconds,
      log: log ?? null,
      ...(result.reasons && { reasons: result.reasons.get(step) ?? [], unshared: step.unshared ?? null }),
    })),
    packages: result.packages,
    diagnostics: [
      ...result.outcomes.flatMap((outcome) => failureDiagnostic(outcome, options)),
      ...interrupted,
      ...result.diagnostics,
      ...warningsOf(result),
    ],
  };
}

/** One fault that shows on many platforms is told once. */
function renderFailures(outcomes: readonly StepOutcome[], options: SummaryOptions, paint: Paint): string {
  const failed = outcomes.filter((outcome) => outcome.failure);
  const alike = groupBy(failed, ({ failure }) => JSON.stringify(failure));
  return [...alike.values()]
    .map(([{ step, failure, log }, ...others]) => {
      if (!failure) return '';
      const excerpt = failure.excerpt.map((line) => printable(line).slice(0, MAX_EXCERPT_WIDTH)).join('\n');
      const lines = [
        renderDiagnostic(failure.diagnostic, paint).trimEnd(),
        excerpt && indent(excerpt, paint('dim', '  | ')),
        others.length > 0 && `Also in: ${others.map((other) => stepTitle(other.step)).join('; ')}`,
        log && `Log:     ${displayPath(log)}`,
        `Reopen:  ${options.shellCommand(step)}`,
      ];
      return `\n${paint('red', 'FAILED')} ${stepTitle(step)}\n${indent(lines.filter(Boolean).join('\n'))}\n`;
    })
    .join('');
}

function closingLine(result: BuildResult, options: SummaryOptions, paint: Paint): string {
  if (result.outcomes.length === 0 && result.exitCode === EXIT.done) return 'Nothing to build\n';
  const counts = [...groupBy(result.outcomes, ({ status }) => status)].map(
    ([status, all]) => `${all.length} ${status}`,
  );
  const means = [`${result.toolchains.join(' and ')} toolchain`, ...(result.runner ? [`${result.runner} runner`] : [])];
  const word = { [EXIT.done]: options.dryRun ? 'Planned' : 'Done', [EXIT.interrupted]: 'Interrupted' }[result.exitCode];
  const verdict = paint(result.exitCode === EXIT.done ? 'green' : 'red', word ?? 'Failed');
  const made = options.dryRun ? '' : `, ${plural(result.packages.length, 'package')}`;
  return `${verdict} in ${duration(result.seconds)}: ${counts.join(', ')}${made} (${means.join(', ')})\n`;
}

export function printBuildSummary(result: BuildResult, options: SummaryOptions): void {
  if (options.json) return printJson(buildDocument(result, options));
  const paint = painterFor(process.stderr);
  const warnings = warningsOf(result).filter(({ code }) => options.verbose || code !== 'routine-failure');
  printDiagnostics([...warnings, ...result.diagnostics]);
  process.stderr.write(renderFailures(result.outcomes, options, paint));
  const plan = result.outcomes.flatMap(({ step, status }) => {
    const unshared = step.unshared ? [`not shared: ${step.unshared}`] : [];
    const notes = result.reasons ? [...(result.reasons.get(step) ?? []), ...unshared] : [];
    const lines = [
      `${status.padEnd(8)} ${stepTitle(step)}`,
      ...notes.map((note) => indent(printable(note), ' '.repeat(11))),
    ];
    return options.dryRun || notes.length > 0 ? lines : [];
  });
  if (!options.dryRun && plan.length > 0) process.stderr.write(`\n${plan.join('\n')}\n`);
  const lines = options.dryRun ? plan : result.packages.map(({ path }) => printable(displayPath(path)));
  printResult(lines.map((line) => `${line}\n`).join(''));
  process.stderr.write(closingLine(result, options, paint));
}
