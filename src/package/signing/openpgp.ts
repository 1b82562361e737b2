import { existsSync } from 'node:fs';
import { readFile } from 'node:fs/promises';
import { Readable } from 'node:stream';
import type { ReadableStream } from 'node:stream/web';
import type { Key, Message, PartialConfig } from 'openpgp';
import { usageFault } from '../../diagnostics/diagnostic';

export const loadOpenPgp = (): Promise<typeof import('openpgp')> => import('openpgp');

/** Packages of DSM 5 and 6 were signed with SHA-1 and short keys, and the GnuPG of those systems knows no salt notation. */
export const CONFIG: PartialConfig = {
  rejectMessageHashAlgorithms: new Set(),
  rejectPublicKeyAlgorithms: new Set(),
  minRSABits: 1024,
  nonDeterministicSignaturesViaNotation: false,
  maxDecompressedMessageSize: 1 << 20,
};

export async function messageOfBytes(bytes: AsyncIterable<Buffer>): Promise<Message<never>> {
  const binary = Readable.toWeb(Readable.from(bytes)) as ReadableStream<Uint8Array>;
  return (await loadOpenPgp()).createMessage({ binary: binary as never });
}

/** From an armoured or a binary export. */
export async function readKeys(bytes: Buffer): Promise<Key[]> {
  const openpgp = await loadOpenPgp();
  const blocks = bytes.toString().match(/-----BEGIN PGP \w+ KEY BLOCK-----[^]*?-----END PGP \w+ KEY BLOCK-----/g);
  if (!blocks) return openpgp.readKeys({ binaryKeys: bytes, config: CONFIG });
  return (await Promise.all(blocks.map((armoredKeys) => openpgp.readKeys({ armoredKeys, config: CONFIG })))).flat();
}

/** The keys in a file that the user named. */
export async function readKeyFile(file: string): Promise<Key[]> {
  const keys = await readFile(file)
    .then(readKeys)
    .catch(() => []);
  if (keys.length > 0) return keys;
  const message = existsSync(file) ? 'This is no OpenPGP key' : 'There is no such file';
  throw usageFault('signing-key', message, { file, hint: 'Export one with: gpg --armor --export NAME' });
}
