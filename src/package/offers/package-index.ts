import { existsSync, statSync } from 'node:fs';
import { setImmediate as nextTurn } from 'node:timers/promises';
import PQueue from 'p-queue';
import type { Catalog } from '../../catalog/target';
import { once } from '../../support/memo';
import { messageOf, warning, type Diagnostic } from '../../diagnostics/diagnostic';
import { archWordsOf, OTHER_ARCHES } from '../arch';
import { BrokenPackage } from '../archive';
import { FolderWatch } from '../../project/folder-watch';
import { sortOffers, type Versions } from './choose';
import { offerOf, type Offer } from './offer';
import { readFacts, type PackageFacts } from './package-facts';
import { findPackageFiles, stampOf, type FoundFile } from './package-files';
import { loadFacts, saveFacts } from './stored-facts';

/** A network share gives no notice of changes, nor does a folder that is yet to be made. */
const POLL_MS = 2000;
/** So that a large file does not hold the small ones up. */
const READS_AT_ONCE = 4;

export interface Indexing {
  catalog: Catalog;
  signal: AbortSignal;
  /** Called once for a file, until it has been whole or gone. */
  onWarning: (diagnostic: Diagnostic) => void;
}

/** What was found in a file that had this stamp. It has neither facts nor an offer while it is read, or if it is broken. */
interface Known {
  stamp: string;
  facts?: PackageFacts;
  offer?: Offer;
}

/** The packages below some folders. The files are the only truth: each is read again whenever it has changed. */
export class PackageIndex {
  readonly #known = new Map<string, Known>();
  readonly #beingRead = new Set<string>();
  readonly #skipped = new Set<string>();
  readonly #reads = new PQueue({ concurrency: READS_AT_ONCE });
  readonly #watch = new FolderWatch();
  readonly #knownArches = once(
    () => new Set([...this.options.catalog.targets.flatMap(archWordsOf), ...Object.keys(OTHER_ARCHES)]),
  );
  #packages?: Versions[];
  #isStored = true;

  private constructor(
    private readonly roots: readonly string[],
    private readonly options: Indexing,
  ) {}

  /** Resolves once every file has been read, or the signal aborts. */
  static async open(roots: readonly string[], options: Indexing): Promise<PackageIndex> {
    const index = new PackageIndex(roots, options);
    for (const [path, stamp, facts] of loadFacts(roots)) index.#known.set(path, { stamp, facts });
    index.#look();
    await index.#reads.onIdle();
    index.#store();
    return index;
  }

  /** The same array for as long as nothing has changed. */
  get packages(): readonly Versions[] {
    return (this.#packages ??= sortOffers([...this.#known.values()].flatMap(({ offer }) => offer ?? [])));
  }

  /** Follows the folders until the signal aborts. `onChange` is called when the packages have settled anew. */
  async follow(onChange: () => void): Promise<void> {
    const { signal } = this.options;
    let told = this.packages;
    signal.addEventListener('abort', () => this.lookAgain());
    try {
      while (!signal.aborted) {
        this.#watch.follow(this.#look());
        if (this.#beingRead.size === 0 && told !== this.packages) {
          told = this.packages;
          this.#store();
          onChange();
        }
        await this.#watch.next(POLL_MS);
      }
    } finally {
      this.#watch.close();
    }
  }

  lookAgain(): void {
    this.#watch.stir();
  }

  /** Drops what has changed or gone, and has what is new read. Returns the folders that it saw. */
  #look(): Set<string> {
    const { files, folders, troubles } = findPackageFiles(this.roots);
    const stamps = new Map(files.map(({ path, stamp }) => [path, stamp]));
    for (const [path, { stamp, facts }] of this.#known) {
      if (stamps.get(path) === stamp) continue;
      this.#known.delete(path);
      if (facts) [this.#packages, this.#isStored] = [undefined, false];
    }
    for (const path of this.#skipped) if (!stamps.has(path) && !troubles.has(path)) this.#skipped.delete(path);
    for (const [path, trouble] of troubles) this.#skip(path, `This ${trouble}`);
    for (const file of files) {
      const known = this.#known.get(file.path);
      if (known?.facts && !known.offer) this.#admit(file, known.facts);
      if (known || this.#beingRead.has(file.path)) continue;
      this.#beingRead.add(file.path);
      void this.#reads.add(() => this.#read(file), { priority: -file.size });
    }
    return folders;
  }

  async #read(file: FoundFile): Promise<void> {
    const { path, size, stamp } = file;
    const { signal } = this.options;
    try {
      // Small files are read without a pause, and requests must get their turn.
      await nextTurn();
      signal.throwIfAborted();
      const facts = await readFacts(path, size, signal);
      if (stampOf(statSync(path)) === stamp) this.#admit(file, facts);
      this.#isStored = false;
    } catch (thrown) {
      if (signal.aborted || !existsSync(path)) return;
      const isBroken = thrown instanceof BrokenPackage;
      // The system's refusal may pass, so that file is tried again at the next look.
      if (isBroken) this.#known.set(path, { stamp });
      this.#skip(path, isBroken ? `The package ${thrown.message}` : `This cannot be read (${messageOf(thrown)})`);
    } finally {
      this.#beingRead.delete(path);
    }
  }

  #admit(file: FoundFile, facts: PackageFacts): void {
    const offer = offerOf(file, facts, this.options.catalog);
    const { flaw } = offer.demands;
    this.#known.set(file.path, { stamp: file.stamp, ...(!flaw && { facts, offer }) });
    if (flaw) return this.#skip(file.path, `The package ${flaw}`);
    this.#skipped.delete(file.path);
    this.#packages = undefined;
    // It stays on offer, as the platform may be newer than the catalog.
    if (!offer.demands.arches.some((word) => this.#knownArches().has(word))) {
      const message = `No NAS is known by the package's arch, "${offer.demands.arches.join(' ').slice(0, 200)}"`;
      this.options.onWarning(warning('info-arch', message, { file: file.path, hint: 'Run "synobuild lint" on it.' }));
    }
  }

  #skip(file: string, message: string): void {
    if (this.#skipped.has(file)) return;
    this.#skipped.add(file);
    this.options.onWarning(warning('package-skipped', `Skipped. ${message}`, { file }));
  }

  #store(): void {
    if (this.#isStored) return;
    this.#isStored = true;
    saveFacts(
      this.roots,
      [...this.#known].flatMap(([path, { stamp, facts }]) => (facts ? [[path, stamp, facts]] : [])),
    );
  }
}
