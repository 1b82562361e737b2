import { Writable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { targetName, type Target } from '../../catalog/target';
import { Fault, messageOf, usageFault, type Diagnostic } from '../../diagnostics/diagnostic';
import { digestOf, digestOfFile } from '../../support/digest';
import { remember } from '../../support/memo';
import type { Settings } from '../../project/settings';
import { archiveToLayer, RefusedArchive } from '../archive-layer';
import { archiveKind, decompressed } from '../../archive/compression';
import { deploy, findDeployment, removeUnusedParts } from '../deployments';
import type { Deployment } from '../environment';
import { deployParts, type DeployContext, type Part } from '../part';
import { RootIndex } from '../root-index';
import { checkDigest, recordDigests } from './digests';
import { prefixesOf, synologyEnvironment, toolkitFacts } from './synology-environment';
import { obtainTarball, tarballsOf, unusableTarball, type Tarball, type TarballSource } from './tarballs';

/** Raise it when archives are turned into layers in another way. */
const LAYOUT_VERSION = 2;

/** The SHA-256 of each tarball, by its name. */
type Digests = Record<string, string>;

export interface FetchedTarball {
  name: string;
  path: string;
  sha256: string;
}

function describe(target: Target, archives: readonly Part[], index: RootIndex, tarballs: Digests): Deployment {
  const { PkgVersion: version, 'env.mak.template': template } = index.texts;
  const [prefix] = prefixesOf(target, toolkitFacts({ version, template }));
  const lacking = [
    !index.hasProgram('bin/bash') && '/bin/bash',
    target.generation === 5 ? !template && '/env.mak.template' : !version && '/PkgVersion',
    target.generation > 5 && !index.hasProgram(`${prefix}gcc`) && `${prefix}gcc`,
  ].filter(Boolean);
  if (lacking.length > 0) {
    throw usageFault('bad-toolkit', `This is no toolkit for ${targetName(target)}: it lacks ${lacking.join(' and ')}`, {
      hint: 'Check that the files are those of this platform and DSM version.',
    });
  }
  const toolkit = { archives: archives.map((part) => part.key), tarballs, version, template };
  return { toolchain: 'synology', dsm: target.dsm, platform: target.platform, parts: [], toolkit };
}

/** Makes the parts and records the environment. A failure leaves nothing but parts that another environment has. */
export async function deployArchives(
  target: Target,
  archives: readonly Part[],
  tarballs: Digests,
  context: DeployContext,
): Promise<Deployment> {
  const { store } = context;
  const before = findDeployment(store, 'synology', target);
  try {
    const layers = await deployParts(archives, context);
    const environment = synologyEnvironment(target, describe(target, archives, RootIndex.of(layers.at(-1)), tarballs));
    await deploy(environment, context);
    return environment.deployment as Deployment;
  } finally {
    await removeUnusedParts(store, [...(before?.parts ?? []), ...archives.map((part) => part.key)]);
  }
}

/** Gets Synology's tarballs and makes environments of them. Each file is got and hashed once. */
export class ToolkitDeployer {
  readonly diagnostics: Diagnostic[] = [];
  readonly #fetched = new Map<string, Promise<FetchedTarball>>();

  constructor(
    private readonly source: TarballSource,
    private readonly settings: Settings,
    private readonly context: DeployContext,
  ) {}

  async deploy(target: Target): Promise<Deployment> {
    const tarballs = await this.#fetchAll(target);
    const archives: Part[] = [];
    for (const tarball of tarballs) archives.push(this.#partOf(tarball, archives.at(-1)));
    const digests = Object.fromEntries(tarballs.map(({ name, sha256 }) => [name, sha256]));
    const deployment = await deployArchives(target, archives, digests, this.context);
    recordDigests(this.context.store, digests);
    return deployment;
  }

  /** Reads each file through, so that no damaged one gets into a cache. */
  async download(targets: readonly Target[]): Promise<FetchedTarball[]> {
    const all = new Set<FetchedTarball>();
    for (const target of targets) for (const tarball of await this.#fetchAll(target)) all.add(tarball);
    for (const { name, path, sha256 } of all) {
      await this.#readThrough(path);
      recordDigests(this.context.store, { [name]: sha256 });
    }
    return [...all];
  }

  #readThrough(path: string): Promise<void> {
    const nowhere = new Writable({ write: (_chunk, _encoding, done): void => done() });
    return this.#reading(path, () => pipeline(decompressed(path), nowhere, { signal: this.context.signal }));
  }

  async #fetchAll(target: Target): Promise<FetchedTarball[]> {
    const fetched: FetchedTarball[] = [];
    for (const tarball of tarballsOf(target))
      fetched.push(await remember(this.#fetched, tarball.name, () => this.#fetch(tarball)));
    return fetched;
  }

  async #fetch(tarball: Tarball): Promise<FetchedTarball> {
    const { source, settings, context } = this;
    const path = await obtainTarball(tarball, source, context);
    const kind = archiveKind(path);
    if (!['gzip', 'xz', 'tar'].includes(kind)) {
      throw unusableTarball(path, source, kind === 'html' ? 'is an HTML page, not a tarball' : 'is not a tarball');
    }
    const sha256 = (await digestOfFile(path)).toString('hex');
    try {
      this.diagnostics.push(...checkDigest(tarball.name, sha256, context.store, settings, source.update));
    } catch (changed) {
      // Damage also changes a digest, and is the better thing to report.
      await this.#readThrough(path);
      throw changed;
    }
    return { name: tarball.name, path, sha256 };
  }

  async #reading(path: string, read: () => Promise<void>): Promise<void> {
    try {
      await read();
    } catch (thrown) {
      if (thrown instanceof Fault || this.context.signal.aborted || (thrown as NodeJS.ErrnoException).syscall)
        throw thrown;
      const problem = thrown instanceof RefusedArchive ? 'is refused' : 'is cut short or damaged';
      throw unusableTarball(path, this.source, `${problem} (${messageOf(thrown)})`);
    }
  }

  #partOf({ name, path, sha256 }: FetchedTarball, below: Part | undefined): Part {
    return {
      key: digestOf(['tarball', LAYOUT_VERSION, sha256, below?.key]),
      title: name,
      downloads: false,
      below: below ? [below] : [],
      make: (folder, context) =>
        this.#reading(path, () => archiveToLayer(decompressed(path), context.below[0], folder, context)),
    };
  }
}
