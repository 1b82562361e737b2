import { constants, copyFileSync, chmodSync, lstatSync, mkdirSync, renameSync, rmSync } from 'node:fs';
import { dirname, join } from 'node:path';
import type { Target } from '../catalog/target';
import { warning, type Diagnostic } from '../core/diagnostic';
import { digestOfFile } from '../core/digest';
import { groupBy } from '../core/order';
import { ownerMark } from '../store/owner';
import type { Product, StepOutcome } from './events';

export const RESULT_FOLDER = 'result_spk';

export interface CollectedPackage {
  path: string;
  name: string;
  version: string;
  dsm: string;
  platforms: string[];
  sha256: string;
}

interface Candidate {
  product: Product;
  file: string;
  project: string;
  targets: [Target, ...Target[]];
  path: string;
}

async function publish({ file, path, product }: Candidate, results: string): Promise<void> {
  const present = lstatSync(path, { throwIfNoEntry: false })?.isFile();
  if (present && (await digestOfFile(path)).toString('hex') === product.sha256) return;
  mkdirSync(dirname(path), { recursive: true });
  // Beside the results but not among them, so that no half-written package ever shows.
  const draft = join(results, `.${ownerMark()}.partial`);
  try {
    copyFileSync(file, draft, constants.COPYFILE_FICLONE);
    chmodSync(draft, 0o644);
    renameSync(draft, path);
  } finally {
    rmSync(draft, { force: true });
  }
}

/** Packages of one name that are for different platforms each get their platform's name added. */
function tellApart(sameName: [Candidate, ...Candidate[]]): Candidate[] {
  const byUse = groupBy(sameName, ({ product, project }) => `${project}\0${product.arch}`);
  if (byUse.size === 1) return sameName;
  return [...byUse.values()].flatMap((group) => {
    const [{ project, targets }] = group;
    const mark = sameName.every((other) => other.project === project)
      ? targets[0].platform
      : `${project}-${targets[0].platform}`;
    return group.map((candidate) => ({
      ...candidate,
      path: candidate.path.replace(/\.\w+$/, (end) => `-${mark}${end}`),
    }));
  });
}

/** Copies the products of finished steps into `results`. A package that several platforms made is copied once. */
export async function collect(
  outcomes: readonly StepOutcome[],
  results: string,
): Promise<{ packages: CollectedPackage[]; diagnostics: Diagnostic[] }> {
  const severalVersions = new Set(outcomes.map(({ step }) => step.targets[0].dsm)).size > 1;
  const candidates = outcomes.flatMap(({ step: { targets, source }, entry }) =>
    (entry?.facts.products ?? []).map((product): Candidate => {
      const path = join(results, product.folder, severalVersions ? `dsm-${targets[0].dsm}` : '', product.fileName);
      return { product, file: join(entry?.folder ?? '', product.stored), project: source.project.name, targets, path };
    }),
  );

  const byPath = (items: Candidate[]): [Candidate, ...Candidate[]][] => [
    ...groupBy(items, ({ path }) => path).values(),
  ];
  const packages: CollectedPackage[] = [];
  const diagnostics: Diagnostic[] = [];
  for (const group of byPath(byPath(candidates).flatMap(tellApart))) {
    const [first] = group;
    const { kind, name, version, sha256, fileName } = first.product;
    await publish(first, results);
    const platforms = group.flatMap(({ targets }) => targets.map((target) => target.platform));
    if (kind === 'file') continue;
    packages.push({ path: first.path, name, version, dsm: first.targets[0].dsm, platforms, sha256 });
    if (group.some(({ product }) => product.sha256 !== sha256)) {
      const message = `${platforms.join(', ')} each made a different ${fileName}, and that of ${platforms[0]} was kept`;
      const hint = 'If they must differ, set arch from pkg_get_platform and name the file with pkg_get_spk_name.';
      diagnostics.push(warning('same-name', message, { hint }));
    }
  }
  return { packages, diagnostics };
}
