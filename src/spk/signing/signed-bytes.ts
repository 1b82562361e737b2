import { PAYLOAD, SIGNATURE, type PackageFile } from '../package-file';

/** What a signature covers: every file but itself, in the bytewise order of their names, with nothing between. */
export async function* signedBytes(file: PackageFile): AsyncGenerator<Buffer> {
  const files = [...file.members.values()].filter(
    ({ path, header }) => path !== SIGNATURE && ['file', 'link'].includes(header.type),
  );
  for (const { path } of files.sort((a, b) => Buffer.compare(Buffer.from(a.path), Buffer.from(b.path)))) {
    if (path === PAYLOAD) yield* file.payloadBytes();
    else yield file.read(path) ?? Buffer.alloc(0);
  }
}
