import { statSync } from 'node:fs';
import type { Command } from 'commander';
import { runBuild } from '../build/build';
import { EXIT, isError, type Diagnostic } from '../core/diagnostic';
import { printAnswer } from '../report/output';
import { lintSummary, ruleListing } from '../report/packages';
import { Progress } from '../report/progress';
import { asDiagnostic } from '../spk/lint/findings';
import { summarise } from './build';
import { ignoredRules, lintingFor } from './linting';
import { withExamples, withIgnoreOption, withStepOptions, type StepFlags } from './options';
import { machineOptions, planBuild } from './planning';
import { flagVersions, openSession, openWorkspace, type Invocation } from './session';

interface LintFlags extends StepFlags {
  rules?: boolean;
}

async function lintFiles(paths: readonly string[], flags: LintFlags): Promise<Diagnostic[]> {
  const session = await openSession(flags);
  const [ignored, { lintPackage }] = [ignoredRules(session, flags), await import('../spk/lint/lint')];
  const diagnostics: Diagnostic[] = [];
  for (const path of paths) {
    const { findings } = await lintPackage(path, session.catalog, flagVersions(session.catalog, flags));
    diagnostics.push(
      ...findings.filter(({ code }) => !ignored.includes(code)).map((finding) => asDiagnostic(finding, path)),
    );
  }
  return diagnostics;
}

/** Builds what the store lacks, and collects nothing. Gives nothing if the build fails. */
async function lintProjects(
  names: readonly string[],
  flags: LintFlags,
  invocation: Invocation,
): Promise<Diagnostic[] | undefined> {
  const session = await openWorkspace(flags);
  const linting = lintingFor(session, { ...flags, lint: 'fail' });
  const plan = await planBuild(session, flags, names, { packages: 'release' });
  const progress = new Progress(flags.verbose ?? false);
  const options = { ...machineOptions(session, flags), linting, emit: progress.show, signal: invocation.signal };
  const result = await runBuild(plan, options).finally(() => progress.close());
  if (result.outcomes.every(({ entry }) => entry) && result.exitCode <= EXIT.failed) return result.diagnostics;
  summarise(result, flags);
  invocation.exitCode = result.exitCode;
  return undefined;
}

async function lint(words: readonly string[], flags: LintFlags, invocation: Invocation): Promise<void> {
  if (flags.rules) return printAnswer(ruleListing(), flags.json);
  const files = words.filter((word) => /\.spk$/i.test(word) || statSync(word, { throwIfNoEntry: false })?.isFile());
  const projects = words.filter((word) => !files.includes(word));
  const ofProjects = projects.length > 0 || words.length === 0 ? await lintProjects(projects, flags, invocation) : [];
  if (!ofProjects) return;
  const diagnostics = [...ofProjects, ...(await lintFiles(files, flags))];
  const ok = !diagnostics.some(isError);
  printAnswer({ ok, json: {}, text: lintSummary(diagnostics), diagnostics }, flags.json);
  if (!ok) invocation.exitCode = EXIT.failed;
}

export function addLintCommand(program: Command, invocation: Invocation): void {
  const command = program
    .command('lint')
    .description('check packages against the rules of DSM')
    .argument('[file.spk|project...]', 'a project is built first (default: the one that you are in)');
  withIgnoreOption(withStepOptions(command))
    .option('--rules', 'list the rules')
    .action((words: string[]) => lint(words, command.optsWithGlobals(), invocation));
  withExamples(command, 'lint downloaded.spk -v 7.2', 'lint -p avoton myproject --ignore icon-size');
}
