// Fetches, unpacks and patches a source. GNU tar and patch do that in a container, so it goes alike on every machine.
import { mkdirSync } from 'node:fs';
import { join, posix } from 'node:path';
import { treeMembers, type TarMember } from '../../archive/tar';
import { error, EXIT, Fault } from '../../diagnostics/diagnostic';
import { privatePath } from '../../plan/contract';
import { MENTION_RULES } from '../../project/mentions';
import type { Snapshot } from '../../project/snapshot';
import { fileMember } from '../../project/source-tar';
import { downloadPart } from '../../providers/downloads/part';
import type { Context } from '../../providers/provider';
import { readLayerFile, writeLayer, type Layer } from '../../store/layer';
import { markUsed } from '../../store/lease';
import type { Store } from '../../store/store';
import { assetTree } from '../../support/assets';
import { digestOf } from '../../support/digest';
import { shownUrl } from '../../support/text';
import { runRecipe, type JobRecipe } from '../../toolchains/job-part';
import { baseParts } from '../../toolchains/open/base';
import { allSettled, deployParts, reporting, type DeployContext, type Part } from '../../toolchains/part';
import { below } from '../snapshots';
import { faultAt, type Variant } from '../file/spk-file';
import { commitPart } from './git';
import { isOwn, type Ingredient, type Patch } from './origins';
import { loadTree, storeTree, type Tree } from './stored-tree';

const INPUTS = privatePath('download');

export interface PatchResult {
  patch: Patch;
  /** Why it does not apply. */
  problem?: string;
}

/** What is needed to get a source that the store lacks. A dry run has no way to. */
export interface Fetching {
  store: Store;
  lend?: Context['lend'];
}

export class Unpacking {
  readonly #script = assetTree('src/packager/source/recipes', INPUTS);
  readonly #inputs: { path: string; part?: Part; files?: Snapshot }[];
  readonly key: string;

  /** `own` is what a build may see of the project's folder. */
  constructor(
    private readonly variant: Variant,
    private readonly ingredients: readonly Ingredient[],
    own: Snapshot,
  ) {
    this.#inputs = ingredients.map((one, index) => this.#inputOf(one, index, own));
    const patches = ingredients.map((one) => one.patches.map(({ content }) => content.toString('base64')));
    this.key = digestOf([
      this.#script,
      MENTION_RULES,
      this.#arguments,
      patches,
      this.#inputs.map(({ files }) => files?.digest),
    ]);
  }

  #inputOf(
    { url, sha256, git, commit = '', path = '.', key }: Ingredient,
    index: number,
    own: Snapshot,
  ): { path: string; part?: Part; files?: Snapshot } {
    const { project, placeOf } = this.variant;
    if (url) {
      const name = posix.basename(new URL(url).pathname) || 'source';
      const to = `${INPUTS}/${sha256 ?? digestOf(url)}/${name}`;
      return {
        path: to,
        part: downloadPart(
          `${name} for ${project.name}`,
          { url, sha256, to },
          placeOf(...key, sha256 ? 'sha256' : 'url'),
        ),
      };
    }
    if (git) {
      const [remote, to] = [
        { address: git, folder: project.folder, place: placeOf(...key, 'git') },
        `${INPUTS}/${commit.toLowerCase()}.tar`,
      ];
      return { path: to, part: commitPart(`${shownUrl(git)} for ${project.name}`, remote, commit, to) };
    }
    const files = below(own, path);
    if (path !== '.' && files.entries.length === 0)
      throw faultAt(
        this.variant,
        [...key, 'path'],
        `The project has no folder ${path} with files in it`,
        'Correct the path.',
      );
    return { path: `${INPUTS}/folder-${index}`, files };
  }

  get #arguments(): string[] {
    return this.ingredients.flatMap((one, index) => {
      const strips = one.git ?? (!isOwn(one) && one.strip !== false);
      return [`/${this.#inputs[index]?.path}`, one.into ?? '.', strips ? 'yes' : '', String(one.patches.length)];
    });
  }

  *#members(): Generator<TarMember> {
    yield* treeMembers([{ path: `${INPUTS}/patches` }]);
    for (const [index, { content }] of this.ingredients.flatMap(({ patches }) => patches).entries())
      yield { header: { name: `${INPUTS}/patches/${index}`, mode: 0o644 }, body: content };
    for (const { path: top, files } of this.#inputs) {
      if (!files) continue;
      yield* treeMembers([{ path: top }]).slice(-1);
      for (const entry of files.entries) {
        const link = entry.type === 'symlink' ? entry.target : undefined;
        yield* entry.type === 'file'
          ? [fileMember(top, files.folder, entry)]
          : treeMembers([{ path: `${top}/${entry.path}`, link }]).slice(-1);
      }
    }
  }

  #recipe(): JobRecipe {
    const refusal = ([index, ...words]: string[]): Fault => {
      const hint = 'It must be a zip, or a tar that is plain or compressed with gzip, bzip2 or xz.';
      return faultAt(
        this.variant,
        ['source', Number(index)],
        `This source cannot be unpacked: ${words.join(' ')}`,
        hint,
        'source-archive',
      );
    };
    return {
      ...{ key: this.key, downloads: false, below: [], refusal, files: () => this.#script },
      command: [`/${INPUTS}/unpack.sh`, ...this.#arguments],
      failure: { code: 'source-archive', message: 'Unpacking the source failed', hint: 'Check the free disk space.' },
    };
  }

  /** Tries every patch, and lends the layer that holds the result. */
  async run<Result>(
    context: DeployContext,
    take: (patches: PatchResult[], layer: Layer) => Promise<Result>,
  ): Promise<Result> {
    const parts = [...new Map(this.#inputs.flatMap(({ part }) => (part ? [[part.key, part] as const] : []))).values()];
    const [below = [], archives = []] = await allSettled(
      [baseParts(), parts].map((some) => deployParts(some, context)),
    );
    return reporting(`the source of ${this.variant.project.name}`, context, (progress) =>
      context.store.withScratch(async (scratch) => {
        const [input, output] = ['in', 'out'].map((name) => ({
          key: digestOf([scratch, name]),
          folder: join(scratch, name),
        })) as [Layer, Layer];
        for (const { folder } of [input, output]) mkdirSync(folder);
        await writeLayer(input.folder, this.#members());
        await runRecipe(
          this.#recipe(),
          [...archives, input],
          { what: 'out', into: output.folder },
          { ...context, below, progress },
        );
        const answers = (await readLayerFile(output, 'answer'))?.toString().split('\n') ?? [];
        const results = this.ingredients
          .flatMap(({ patches }) => patches)
          .map((patch, index) => {
            const [word, ...reason] = answers[index]?.split(' ') ?? [];
            const problem =
              word === 'is-applied' ? 'the source has this change already' : reason.join(' ') || 'it is no patch';
            return word === 'applies' ? { patch } : { patch, problem };
          });
        return take(results, output);
      }),
    );
  }

  /** Nothing in a dry run, unless the store has it. */
  async tree({ store, lend }: Fetching): Promise<Tree | undefined> {
    const keep = (context: DeployContext, folder: string): Promise<void> =>
      this.run(context, (results, layer) => {
        // Those after it may fail only because it did.
        const failed = results.find(({ problem }) => problem);
        if (!failed) return storeTree(layer, folder);
        const details = {
          ...this.variant.placeOf(...failed.patch.key),
          hint: 'Make the patch anew against this source, or remove it.',
        };
        throw new Fault(EXIT.usage, [
          error('patch-failed', `${failed.patch.path} does not apply: ${failed.problem}`, details),
        ]);
      });
    const found = store.find('sources', this.key);
    const entry =
      found ??
      (await lend?.((context) => store.obtain('sources', this.key, context, (folder) => keep(context, folder))));
    if (found && lend) markUsed(found.folder);
    return entry && loadTree(entry.folder);
  }
}
