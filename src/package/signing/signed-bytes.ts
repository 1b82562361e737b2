import { bytesOfName } from '../../archive/tar-names';
import { PAYLOAD, SIGNATURE, type PackageFile } from '../package-file';

/** What a signature covers: every file but itself, in the bytewise order of their names, with nothing between. */
export async function* signedBytes(file: PackageFile): AsyncGenerator<Buffer> {
  const files = [...file.members.values()].filter(({ path, header }) => path !== SIGNATURE && header.type === 'file');
  for (const { path } of files.sort((a, b) => Buffer.compare(bytesOfName(a.path), bytesOfName(b.path)))) {
    if (path === PAYLOAD) yield* file.payloadBytes();
    else yield file.read(path) ?? Buffer.alloc(0);
  }
}
