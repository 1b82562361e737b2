// build --verify: the same plan once more with no cache, and a comparison of what the two builds made.
import { copyFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { differingMembers, type Difference } from '../archive/differences';
import { error, EXIT, Fault, isError, warning, type Diagnostic } from '../diagnostics/diagnostic';
import type { StepOutcome } from '../run/events';
import type { BuildPlan } from '../resolve/plan-request';
import { runPlan, type RunOptions } from '../run/run-plan';
import { stepsBelow, type Step } from '../plan/steps';
import { LAYER_FILES } from '../store/layer';
import { buildResult } from './observing';

const MAX_NAMED = 30;

type Outcomes = ReadonlyMap<string, StepOutcome>;

/** Names a step in both plans, whose keys differ. */
function nameOf({ source, phase, debug, targets: [{ platform, dsm }] }: Step): string {
  return JSON.stringify([source.project.name, phase, debug, platform, dsm]);
}

function listed(differences: readonly Difference[]): string[] {
  const lines = differences.slice(0, MAX_NAMED).map(({ path, how }) => `  ${path} (${how.join(', ')})`);
  return differences.length > MAX_NAMED ? [...lines, `  and ${differences.length - MAX_NAMED} more`] : lines;
}

/** What the build steps wrote differently. A generated file among these is often the cause. */
async function leads(step: Step, first: Outcomes, second: Outcomes): Promise<string[]> {
  const found: Difference[] = [];
  for (const name of stepsBelow(step).map(nameOf)) {
    const [one, other] = [first.get(name)?.entry, second.get(name)?.entry];
    if (!one || !other) continue;
    const differences = await differingMembers(join(one.folder, LAYER_FILES), join(other.folder, LAYER_FILES));
    // Whatever a script writes has the time of its run.
    for (const { path, how } of differences) found.push({ path: `/${path}`, how: how.filter((one) => one !== 'date') });
  }
  const lines = listed(found.filter(({ how }) => how.length > 0));
  return lines.length > 0 ? ['The build scripts wrote these differently:', ...lines] : [];
}

async function compare(name: string, first: Outcomes, second: Outcomes, keepIn: string): Promise<Diagnostic[]> {
  const [{ step, entry } = {}, again] = [first.get(name), second.get(name)?.entry];
  if (!step || !entry) return [];
  const [products, others] = [entry.facts.products, again?.facts.products ?? []];
  const namesOf = (some: typeof products): string => some.map(({ fileName }) => fileName).join(', ') || 'nothing';
  const findings: Diagnostic[] = [];
  if (namesOf(products) !== namesOf(others)) {
    const message = `${step.source.project.name} made ${namesOf(products)}, and with no cache ${namesOf(others)}`;
    findings.push(error('not-reproducible', message, { hint: 'Keep the time and chance out of versions and names.' }));
  }
  for (const [index, { fileName, kind, stored, sha256 }] of products.entries()) {
    const other = others[index];
    if (!again || !other || other.sha256 === sha256) continue;
    const original = join(entry.folder, stored);
    const copy = join(keepIn, `${step.key.slice(0, 8)}-${basename(fileName)}`);
    copyFileSync(join(again.folder, other.stored), copy);
    const files = kind === 'file' ? [] : await differingMembers(original, copy, 'package.tgz');
    const hint = [
      ...(files.length > 0 || kind === 'file'
        ? listed(files)
        : ['  in the order or the compression of its files alone']),
      ...(await leads(step, first, second)),
      'Look for the time, chance, or a download in the scripts. For a date, use $SOURCE_DATE_EPOCH.',
      `The two are ${original} and ${copy}. --force replaces the stored one.`,
    ];
    findings.push(error('not-reproducible', `${fileName} differs when it is built again`, { hint: hint.join('\n') }));
  }
  return findings;
}

/** `afresh` is the plan under keys that no store has. Its results are removed again. */
export async function verify(
  outcomes: readonly StepOutcome[],
  afresh: BuildPlan,
  options: RunOptions,
): Promise<Diagnostic[]> {
  const count = outcomes.flatMap(({ entry }) => entry?.facts.products ?? []).length;
  if (count === 0)
    return [warning('nothing-to-verify', 'The build made no package, so --verify has nothing to compare')];
  const { store, emit } = options;
  emit({ type: 'note', text: 'Building again with no cache, to compare.' });
  const unused = { shared: undefined, results: undefined, linting: undefined, profile: undefined, timeline: undefined };
  try {
    const run = await runPlan(afresh, { ...options, ...unused, force: true, explain: false, isTrial: true });
    const errors = buildResult(run).diagnostics.filter(isError);
    if (run.exitCode > EXIT.failed) throw new Fault(run.exitCode, errors);
    if (errors.length > 0)
      return [error('not-reproducible', 'The build fails when it runs again with no cache'), ...errors];
    const byName = (some: readonly StepOutcome[]): Outcomes => new Map(some.map((one) => [nameOf(one.step), one]));
    const [first, second] = [byName(outcomes), byName(run.outcomes)];
    const findings: Diagnostic[] = [];
    for (const name of first.keys()) findings.push(...(await compare(name, first, second, dirname(run.log ?? ''))));
    if (findings.length === 0) emit({ type: 'note', text: 'Verified: both builds gave the same bytes.' });
    return findings;
  } finally {
    for (const { key } of afresh.steps) await store.remove('steps', key);
  }
}
