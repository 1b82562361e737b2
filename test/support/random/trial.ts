// Edits projects at random, and compares each build with one from an empty store. A round edits every project once, and
// builds them all in one run.
import { Workspace } from '../workspace';
import { Chance } from './chance';
import { editsOf, type Change } from './edits';
import { foldersOf } from './kinds';
import { build, describeDifference, discard, freshCopy, type Outcome, type Run } from './outcome';
import { Project } from './project';

/** These have one compiler, so they can share objects. */
const PLATFORMS = ['x64', 'bromolow'];

export interface Trial {
  seed: string;
  /** How many edits each project gets, by its name. */
  projects: Record<string, number>;
  program?: string;
}

interface Subject {
  project: Project;
  edits: Generator<Change, never>;
  remaining: number;
  history: string[];
  lastResult?: string;
}

export interface Findings {
  /** Mismatches, and failures that no edit was meant to cause. */
  problems: string[];
  /** `changed` counts the edits that gave another package than the last. */
  counts: Record<'edits' | 'passed' | 'changed' | 'reusedSteps' | 'reusedObjects' | 'reusedWhenFresh', number>;
}

function subjectsOf({ seed, projects }: Trial, workspace: Workspace): Subject[] {
  return Object.entries(projects).map(([name, remaining]) => {
    const project = new Project(workspace.path('source'), name, seed);
    return { project, edits: editsOf(project), remaining, history: [] };
  });
}

/** A mismatch is the cache's fault only if two empty stores agree. */
async function explain(workspace: Workspace, run: Run, incremental: Outcome, fresh: Outcome): Promise<string> {
  const [again] = (await build(freshCopy(workspace), run)).values();
  if (again.result !== fresh.result) return `Two empty stores disagree. ${describeDifference(again, fresh)}`;
  return `The incremental build is wrong. ${describeDifference(incremental, fresh)}`;
}

function count({ counts }: Findings, { lastResult }: Subject, incremental: Outcome, fresh: Outcome): void {
  counts.edits++;
  if (fresh.package) counts.passed++;
  if (fresh.package && fresh.result !== lastResult) counts.changed++;
  counts.reusedSteps += incremental.reusedSteps;
  counts.reusedObjects += incremental.reusedObjects;
  counts.reusedWhenFresh += fresh.reusedSteps + fresh.reusedObjects;
}

export async function runTrial(trial: Trial): Promise<Findings> {
  const counts = { edits: 0, passed: 0, changed: 0, reusedSteps: 0, reusedObjects: 0, reusedWhenFresh: 0 };
  const findings: Findings = { problems: [], counts };
  const workspace = new Workspace();
  const chance = new Chance(trial.seed);
  let subjects = subjectsOf(trial, workspace);
  let platform = PLATFORMS[0];
  const runOf = (some: Subject[]): Run => ({
    names: some.map(({ project }) => project.name),
    platform,
    program: trial.program,
  });
  // A wrong result may stay in the store, so a project ends at its first problem.
  const giveUp = (subject: Subject, problem: string): void => {
    const edits = subject.history.map((line, index) => `  ${index + 1}. ${line}`);
    findings.problems.push([`Seed ${trial.seed}, project ${subject.project.name}: ${problem}`, ...edits].join('\n'));
    subject.remaining = 0;
  };

  const first = await build(workspace, runOf(subjects));
  for (const subject of subjects) {
    const outcome = first.get(subject.project.name);
    subject.lastResult = outcome.result;
    if (!outcome.package) giveUp(subject, `The first build failed.\n${outcome.errors.join('\n')}`);
  }

  while ((subjects = subjects.filter(({ remaining }) => remaining > 0)).length > 0) {
    if (chance.below(8) === 0) platform = PLATFORMS.find((one) => one !== platform);
    const changes = subjects.map(({ edits }) => edits.next().value);
    const copy = freshCopy(workspace);
    const both = await Promise.all([workspace, copy].map((one) => build(one, runOf(subjects))));
    for (const [index, subject] of subjects.entries()) {
      const { edit, detail } = changes[index];
      const [incremental, fresh] = both.map((outcomes) => outcomes.get(subject.project.name));
      subject.remaining--;
      subject.history.push(`(${platform}) ${edit}: ${detail}`);
      count(findings, subject, incremental, fresh);
      if (fresh.package) subject.lastResult = fresh.result;
      if (incremental.result !== fresh.result)
        giveUp(subject, await explain(workspace, runOf([subject]), incremental, fresh));
      else if (!fresh.package && edit !== 'damage') giveUp(subject, `Both builds failed.\n${fresh.errors.join('\n')}`);
    }
    await discard(copy);
  }
  return findings;
}

export function expectNoProblems({ problems }: Findings): void {
  if (problems.length === 0) return;
  throw new Error([...problems, 'test/slow/random-edits.test.ts says how to repeat one project.'].join('\n\n'));
}

/** A trial proves nothing if its builds fail, its edits do not show, or no cache is used. */
export function expectMeaningful({ counts }: Findings, { projects }: Trial): void {
  expect(counts.passed).toBeGreaterThan(counts.edits * 0.75);
  expect(counts.changed).toBeGreaterThan(counts.edits * 0.5);
  expect(counts.reusedWhenFresh).toBe(0);
  expect(counts.reusedSteps).toBeGreaterThan(0);
  // Only these projects count their objects.
  const counting = Object.entries(projects).filter(([name]) => foldersOf(name).includes('make'));
  expect(counts.reusedObjects).toBeGreaterThanOrEqual(counting.reduce((sum, [, edits]) => sum + edits, 0) / 5);
}
