import { createWriteStream, readFileSync, renameSync } from 'node:fs';
import { join, posix } from 'node:path';
import { pipeline } from 'node:stream/promises';
import { error, warning, type Diagnostic } from '../../diagnostics/diagnostic';
import { digestOfFile } from '../../support/digest';
import { streamOfFile } from '../../support/files';
import { compareText } from '../../support/order';
import { readTar } from '../../archive/tar';
import type { Step } from '../../plan/steps';
import { BrokenPackage } from '../../package/archive';
import { normalisePackage } from '../../package/normalise';
import { LAYER_FILES } from '../../store/layer';
import { isProjectName } from '../../project/depends';
import { CONF } from '../../project/locate';
import { DAMAGE_HINT } from '../../project/script-text';
import type { Product } from '../events';

/** Names that docker/step/run.sh and SkipThisProject leave in the out folder. */
const STAGED = 'staged';
const SKIPPED = 'skipped';
/** Those of the collect hook: what it delivered, and the name of the folder that this is for. */
const COLLECTED = /^collected\//;
const FOLDER = 'folder';

async function unpackOut(scratch: string): Promise<{ name: string; file: string }[]> {
  const files: { name: string; file: string }[] = [];
  for await (const { header, body } of readTar(streamOfFile(join(scratch, LAYER_FILES)))) {
    if (header.type !== 'file') continue;
    const file = join(scratch, `out-${files.length}`);
    await pipeline(body, createWriteStream(file));
    files.push({ name: posix.join('/', header.name).slice(1), file });
  }
  return files.sort((a, b) => compareText(a.name, b.name));
}

/** Checks what a package step left in `scratch`, and puts it into the step's store entry. Adds to `warnings`. */
export async function keepProducts(
  step: Step,
  scratch: string,
  entry: string,
  warnings: Diagnostic[],
): Promise<Product[] | Diagnostic> {
  const { project, scripts } = step.source;
  const file = scripts.install && `${CONF}/${scripts.install}`;
  const epoch = Number(step.variables.exported.SOURCE_DATE_EPOCH);
  const left = await unpackOut(scratch);
  if (left.length === 0 && file) {
    return error('no-package', 'The script left no .spk in /image/packages, and no files in $TmpInstDir', {
      file,
      hint: 'End it with pkg_make_spk FOLDER /image/packages. A library needs no install script.',
    });
  }

  const products: Product[] = [];
  const folderFile = left.find(({ name }) => name === FOLDER)?.file;
  const hookFolder = folderFile && readFileSync(folderFile, 'utf8').trim();
  const delivered = new Map(left.map((item) => [item.name.replace(COLLECTED, ''), item]));
  for (const [path, item] of delivered) {
    if (item.name === SKIPPED || item.name === FOLDER) continue;
    const stored = `product-${products.length}`;
    const kept = join(entry, stored);
    const marked = (name: string): string => (step.debug ? name.replace(/(_debug)?(\.\w+)$/, '_debug$2') : name);
    let described: Omit<Product, 'stored' | 'sha256'>;
    if (item.name === STAGED) {
      const [{ generation, arch, platform }] = step.targets;
      const fileName = marked(`${project.name}-${platform}.${generation === 5 ? 'tgz' : 'txz'}`);
      described = { kind: 'tarball', folder: project.name, name: project.name, version: '', arch, fileName };
      renameSync(item.file, kept);
    } else if (!path.endsWith('.spk')) {
      if (step.debug) continue;
      const folder = hookFolder && isProjectName(hookFolder) ? hookFolder : project.name;
      described = { kind: 'file', folder, name: project.name, version: '', arch: '', fileName: path };
      renameSync(item.file, kept);
    } else {
      try {
        const { identity, damagedScripts } = await normalisePackage(
          item.file,
          kept,
          epoch,
          Boolean(step.variables.exported.SYNOBUILD_KEEP_OWNERS),
        );
        for (const [name, damage] of damagedScripts) {
          const place = step.source.snapshot.damagedScripts.has(name) ? { file: name, line: 1 } : { file };
          warnings.push(
            warning('script-encoding', `The package's ${name} ${damage}, so DSM cannot run it`, {
              ...place,
              hint: DAMAGE_HINT,
            }),
          );
        }
        const name = (step.targets[0].generation > 5 && step.source.resultName) || identity.name;
        described = { kind: 'spk', folder: `${name}-${identity.version}`, ...identity, fileName: marked(path) };
      } catch (thrown) {
        if (!(thrown instanceof BrokenPackage)) throw thrown;
        const hint = 'An .spk is a tar of INFO, package.tgz and scripts/, as pkg_make_spk writes it.';
        return error('broken-package', `${item.name} ${thrown.message}`, { file, hint });
      }
    }
    products.push({ ...described, stored, sha256: (await digestOfFile(kept)).toString('hex') });
  }
  return products;
}
