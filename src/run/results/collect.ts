import { constants, copyFileSync, chmodSync, rmSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import type { Target } from '../../catalog/target';
import { machineFault, warning, type Diagnostic } from '../../diagnostics/diagnostic';
import { digestOf, digestOfFile } from '../../support/digest';
import { groupBy } from '../../support/order';
import { PackageFile, refusingBroken } from '../../package/package-file';
import type { SignPackage } from '../../package/signing/sign';
import { sweepDrafts, writeThroughDraft } from '../../store/draft';
import { removeTree } from '../../store/remove';
import type { Store } from '../../store/store';
import type { Product, StepOutcome } from '../events';
import { billOf, makeRoom, noteOrigin, originOf } from './make-room';

export interface CollectedPackage {
  path: string;
  name: string;
  version: string;
  dsm: string;
  platforms: string[];
  sha256: string;
  sbom?: string;
  licences?: string;
}

interface Candidate {
  product: Product;
  file: string;
  outcome: StepOutcome;
  project: string;
  targets: [Target, ...Target[]];
  path: string;
}

export interface Collecting {
  store: Store;
  results: string;
  /** Gives each DSM version a folder. */
  severalVersions: boolean;
  sign?: SignPackage;
  signal: AbortSignal;
}

function takesSignature({ product, targets: [{ dsm }] }: Candidate): boolean {
  return product.kind === 'spk' && /^[56]\./.test(dsm);
}

/** Returns the SHA-256 of what is now there. Adds to `diagnostics`. */
async function publish(candidate: Candidate, collecting: Collecting, diagnostics: Diagnostic[]): Promise<string> {
  const { store, results, sign, signal } = collecting;
  const { file, path, product } = candidate;
  const origin = { sha256: product.sha256, dsm: candidate.targets[0].dsm };
  const signing = takesSignature(candidate) && sign;
  const before = originOf(store, path);
  if (!signing && before?.sha256 === origin.sha256 && before.dsm === origin.dsm) return origin.sha256;
  if ((await digestOfFile(file)).toString('hex') !== product.sha256) {
    await removeTree(dirname(file));
    throw machineFault('store-entry', `The store's copy of ${product.fileName} was damaged, and has been removed`, {
      hint: 'Build again.',
    });
  }
  const write = async (draft: string): Promise<void> => {
    if (signing) await signing(await refusingBroken(path, () => PackageFile.open(file)), draft, signal);
    else copyFileSync(file, draft, constants.COPYFILE_FICLONE);
    chmodSync(draft, 0o644);
    if (signing) origin.sha256 = (await digestOfFile(draft)).toString('hex');
    diagnostics.push(...(await makeRoom(store, path, { ...origin, file, folder: join(results, product.folder) })));
    // A bill of materials names the digest of its package.
    const isOutdated = product.kind === 'spk' && before && before.sha256 !== origin.sha256;
    for (const part of isOutdated ? Object.values(billOf(path)) : []) rmSync(part, { force: true });
    noteOrigin(store, path, origin);
  };
  await store.withLock(digestOf(dirname(path)), { signal }, () => writeThroughDraft(path, write, results));
  return origin.sha256;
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
  collecting: Collecting,
): Promise<{ packages: CollectedPackage[]; origins: Map<CollectedPackage, StepOutcome>; diagnostics: Diagnostic[] }> {
  const { results, severalVersions } = collecting;
  sweepDrafts(results);
  const candidates = outcomes.flatMap((outcome) =>
    (outcome.entry?.facts.products ?? []).map((product): Candidate => {
      const {
        entry,
        step: { targets, source },
      } = outcome;
      const path = join(results, product.folder, severalVersions ? `dsm-${targets[0].dsm}` : '', product.fileName);
      return {
        product,
        outcome,
        file: join(entry?.folder ?? '', product.stored),
        project: source.project.name,
        targets,
        path,
      };
    }),
  );

  const byPath = (items: Candidate[]): [Candidate, ...Candidate[]][] => [
    ...groupBy(items, ({ path }) => path).values(),
  ];
  const packages: CollectedPackage[] = [];
  const origins = new Map<CollectedPackage, StepOutcome>();
  const diagnostics: Diagnostic[] = [];
  for (const group of byPath(byPath(candidates).flatMap(tellApart))) {
    const [first] = group;
    const { kind, name, version, fileName } = first.product;
    const sha256 = await publish(first, collecting, diagnostics);
    // A build for more or for fewer DSM versions puts the same package elsewhere, where it must not go stale.
    const [{ dsm }, own] = [first.targets[0], join(results, first.product.folder)];
    const other = join(own, severalVersions ? '' : `dsm-${dsm}`, basename(first.path));
    if (originOf(collecting.store, other)?.dsm === dsm)
      await publish({ ...first, path: other }, collecting, diagnostics);
    const platforms = group.flatMap(({ targets }) => targets.map((target) => target.platform));
    if (kind === 'file') continue;
    const collected = { path: first.path, name, version, dsm: first.targets[0].dsm, platforms, sha256 };
    packages.push(collected);
    if (kind === 'spk') origins.set(collected, first.outcome);
    if (collecting.sign && kind === 'spk' && !takesSignature(first)) {
      diagnostics.push(
        warning('no-signature', `DSM ${first.targets[0].dsm} takes no signature, so its packages are not signed`),
      );
    }
    if (group.some(({ product }) => product.sha256 !== first.product.sha256)) {
      const message = `${platforms.join(', ')} each made a different ${fileName}, and that of ${platforms[0]} was kept`;
      const hint = 'If they must differ, set arch from pkg_get_platform and name the file with pkg_get_spk_name.';
      diagnostics.push(warning('same-name', message, { hint }));
    }
  }
  return { packages, origins, diagnostics };
}
