import { createReadStream, statSync } from 'node:fs';
import { join } from 'node:path';
import { Fault, messageOf, usageFault } from '../../diagnostics/diagnostic';
import { digestOf, digestOfFile } from '../../support/digest';
import { archiveToLayer } from '../../toolchains/archive-layer';
import { decompressed } from '../../archive/compression';
import type { Part, PartContext } from '../../toolchains/part';
import { RootIndex } from '../../toolchains/root-index';

const ARCHIVE_NAME = /\.(tar|tgz|txz|tar\.gz|tar\.xz)$/;

async function exportImage(image: string, folder: string, context: PartContext): Promise<void> {
  const runner = await context.runner();
  if (!runner.exportImage) {
    throw usageFault('image', `The image ${image} can only come from an engine`, {
      hint: 'Use --runner docker, or name a tar of its files, as "docker export" writes it.',
    });
  }
  await context.store.withScratch(async (scratch) => {
    await runner.exportImage?.(image, join(scratch, 'root.tar'), context.signal);
    await archiveToLayer(createReadStream(join(scratch, 'root.tar')), undefined, folder, context);
  });
}

/** A tar is known by its content, and an engine's image by its name. */
export async function imagePart(image: string, workspace: string): Promise<Part> {
  const file = ARCHIVE_NAME.test(image) ? join(image.startsWith('/') ? '' : workspace, image) : undefined;
  if (file && !statSync(file, { throwIfNoEntry: false })?.isFile()) {
    throw usageFault('image', `There is no file ${file}`, { hint: 'Correct the image setting in synobuild.yaml.' });
  }
  return {
    key: digestOf(['image', file ? (await digestOfFile(file)).toString('hex') : image]),
    title: `image ${image}`,
    downloads: !file,
    below: [],
    async make(folder, context): Promise<void> {
      const making = file
        ? archiveToLayer(decompressed(file), undefined, folder, context)
        : exportImage(image, folder, context);
      await making.catch((thrown: unknown) => {
        if (thrown instanceof Fault || context.signal.aborted || (thrown as NodeJS.ErrnoException).syscall)
          throw thrown;
        throw usageFault('image', `${image} cannot be unpacked: ${messageOf(thrown)}`, { hint: 'Make the tar again.' });
      });
      if (!RootIndex.of({ key: '', folder }).hasProgram('bin/bash')) {
        throw usageFault('image', `The image ${image} has no /bin/bash`, {
          hint: 'It needs bash, GNU coreutils, findutils, sed, awk, tar and make. A tar must hold its files, not its layers.',
        });
      }
    },
  };
}
