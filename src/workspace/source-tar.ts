import { createHash } from 'node:crypto';
import { createReadStream } from 'node:fs';
import { join } from 'node:path';
import { errorCode, usageFault } from '../diagnostics/diagnostic';
import { treeMembers, type TarMember } from '../archive/tar';
import type { Snapshot } from './snapshot';

/** Fails rather than let other bytes than the hashed ones be stored under the snapshot's key. */
async function* verified(file: string, size: number, digest: string): AsyncGenerator<Buffer> {
  const hash = createHash('sha256');
  let length = 0;
  try {
    for await (const chunk of createReadStream(file) as AsyncIterable<Buffer>) {
      hash.update(chunk);
      length += chunk.length;
      if (length > size) break;
      yield chunk;
    }
  } catch (thrown) {
    if (errorCode(thrown) !== 'ENOENT') throw thrown;
  }
  if (hash.digest('hex') !== digest) {
    throw usageFault('source-changed', 'This file changed after the build began', { file, hint: 'Build again.' });
  }
}

/** The snapshot as the content of /source/NAME. */
export function* sourceMembers(name: string, snapshot: Snapshot): Generator<TarMember> {
  yield* treeMembers([{ path: `source/${name}` }]);
  for (const entry of snapshot.entries) {
    const path = `source/${name}/${entry.path}`;
    if (entry.type === 'directory') yield { header: { name: `${path}/`, type: 'directory', mode: 0o755 } };
    else if (entry.type === 'symlink') {
      yield { header: { name: path, type: 'symlink', linkname: entry.target, mode: 0o777 } };
    } else {
      yield {
        header: { name: path, size: entry.size, mode: entry.executable ? 0o755 : 0o644 },
        body: entry.content ?? verified(join(snapshot.folder, entry.path), entry.size, entry.digest),
      };
    }
  }
}
