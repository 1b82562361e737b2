import { appendFileSync, chmodSync, copyFileSync, mkdirSync, rmSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { basename, join } from 'node:path';
import type { StepOutcome } from '../../run/events';
import { errorCode, messageOf, warning, type Diagnostic } from '../../diagnostics/diagnostic';
import { groupBy } from '../../support/order';

export function buildEnvFolder(workspace: string, suffix: string): string {
  return join(workspace, `build_env${suffix}`);
}

/** A root that EnvDeploy made may hold links, which must not be written through. */
function replace(source: string, destination: string): void {
  rmSync(destination, { force: true });
  copyFileSync(source, destination);
  chmodSync(destination, 0o644);
}

async function fillRoot(root: string, outcomes: readonly StepOutcome[]): Promise<void> {
  for (const folder of ['logs', 'image/packages', 'image/tarballs']) mkdirSync(join(root, folder), { recursive: true });
  for (const stage of ['build', 'install']) rmSync(join(root, `logs.${stage}`), { force: true });
  for (const { step, log, entry } of outcomes) {
    const stage = step.phase === 'build' ? 'build' : 'install';
    if (log && !step.debug) {
      replace(log, join(root, 'logs', `${step.source.project.name}.${stage}`));
      appendFileSync(join(root, `logs.${stage}`), await readFile(log));
    }
    for (const { kind, stored, fileName, name } of entry?.facts.products ?? []) {
      const file = join(entry?.folder ?? '', stored);
      if (kind === 'spk') replace(file, join(root, 'image', 'packages', basename(fileName)));
      else if (kind === 'tarball' && !step.debug)
        replace(file, join(root, 'image', 'tarballs', name + fileName.slice(-4)));
    }
  }
}

/** Scripts around the toolkit look for packages and logs inside build_env/ds.PLATFORM-VERSION. */
export async function fillOldPlaces(buildEnv: string, outcomes: readonly StepOutcome[]): Promise<Diagnostic[]> {
  const placed = outcomes.flatMap((outcome) =>
    outcome.step.targets.map(({ platform, dsm }) => ({ outcome, name: `ds.${platform}-${dsm}` })),
  );
  const diagnostics: Diagnostic[] = [];
  for (const [name, items] of groupBy(placed, (item) => item.name)) {
    const own = items.map(({ outcome }) => outcome);
    await fillRoot(join(buildEnv, name), own).catch((thrown: unknown) => {
      if (errorCode(thrown) !== 'EACCES') throw thrown;
      const hint = 'That root has been copied into the store, so it can be deleted.';
      const message = `Packages and logs were not copied to ${name}: ${messageOf(thrown)}`;
      diagnostics.push(warning('old-root', message, { hint }));
    });
  }
  return diagnostics;
}
