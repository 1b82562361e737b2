import { lstatSync, readdirSync, renameSync } from 'node:fs';
import { basename, join } from 'node:path';
import type { Catalog, Target } from '../../catalog/target';
import { Fault, messageOf, usageFault, warning, type Diagnostic } from '../../diagnostics/diagnostic';
import { digestOf, digestOfFile } from '../../support/digest';
import { LAYER_FILES } from '../../store/layer';
import { listFolder } from '../../store/store';
import { archiveToLayer } from '../archive-layer';
import { outputOf } from '../../archive/compression';
import type { Deployment } from '../environment';
import { reporting, type DeployContext, type Part } from '../part';
import { deployArchives } from './deploy-toolkit';

/** What runs of PkgCreate.py left, and the keys that EnvDeploy copied from the host. */
const LEFT_OUT = [
  ...['pkgscripts', 'pkgscripts-ng', 'image', 'deb', 'logs', 'logs.*', 'ccaches', 'tmp/*'],
  ...['env.mak', 'env32.mak', 'env64.mak', 'proc/*', 'sys/*', 'dev/*', 'root/.ssh', 'root/.gnupg', 'root/.gitconfig'],
];

export interface OldRoot {
  folder: string;
  target: Target;
}

/** The roots that EnvDeploy made in a build_env folder, or the one root that `folder` is. */
export function findOldRoots(catalog: Catalog, folder: string): OldRoot[] {
  return [folder, ...listFolder(folder).map((name) => join(folder, name))].flatMap((root) => {
    const target = catalog.targets.find(({ platform, dsm }) => basename(root) === `ds.${platform}-${dsm}`);
    // Our own PkgCreate.py makes such folders too, with nothing but results in them.
    return target && lstatSync(join(root, 'bin'), { throwIfNoEntry: false }) ? [{ folder: root, target }] : [];
  });
}

/** Copies a root into the store. It is only read. */
export function adoptRoot(
  { folder, target }: OldRoot,
  context: DeployContext,
  diagnostics: Diagnostic[],
): Promise<Deployment> {
  // Projects were copied to /source, but a kernel tree there came with the toolkit.
  const projects = listFolder(join(folder, 'source')).filter((name) => !name.startsWith('linux-'));
  const leftOut = [...LEFT_OUT, ...projects.map((name) => `source/${name.replace(/[*?[\\]/g, '\\$&')}`)];
  const args = [
    ...['--create', '--file=-', '--directory', folder, '--sort=name', '--one-file-system', '--ignore-failed-read'],
    ...['--warning=no-file-ignored', '--anchored', ...leftOut.map((path) => `--exclude=./${path}`), '.'],
  ];
  const onWarnings = (text: string): void => {
    const hint = 'That rarely matters. If a build misses them, deploy from the tarballs.';
    diagnostics.push(warning('adopt-incomplete', `Some files of ${folder} were left out:\n${text}`, { hint }));
  };
  // Its key is its content, which is known only once it has been read.
  return context.store.withScratch(async (scratch) => {
    await reporting(basename(folder), context, (progress) =>
      archiveToLayer(outputOf('tar', args, { onWarnings }), undefined, scratch, { signal: context.signal, progress }),
    ).catch((thrown: unknown) => {
      if (thrown instanceof Fault || context.signal.aborted || (thrown as NodeJS.ErrnoException).syscall) throw thrown;
      const hint = 'It needs GNU tar, and permission to read the folder.';
      throw usageFault('bad-toolkit', `${folder} cannot be read: ${messageOf(thrown)}`, { hint });
    });
    const part: Part = {
      key: digestOf(['adopted', (await digestOfFile(join(scratch, LAYER_FILES))).toString('hex')]),
      downloads: false,
      below: [],
      make: (entry) =>
        Promise.resolve(readdirSync(scratch).forEach((name) => renameSync(join(scratch, name), join(entry, name)))),
    };
    return deployArchives(target, [part], {}, context);
  });
}
