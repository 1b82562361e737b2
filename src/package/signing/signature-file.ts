import type { Key, Signature } from 'openpgp';
import type { Signer } from '../contents';
import { CONFIG, loadOpenPgp } from './openpgp';

export interface SignatureFile {
  armored: string;
  signature: Signature;
  signer: Signer | null;
  /** Of the timestamp server's message around it. */
  timestamp: Signer | null;
}

function signerOf({ packets: [packet] }: Signature): Signer | null {
  return packet
    ? { keyId: packet.issuerKeyID.toHex().toUpperCase(), date: packet.created?.toISOString() ?? null }
    : null;
}

/** Opens the timestamp server's message. Its signature is checked only if its key is given. */
export async function openStamp(bytes: Buffer, key?: Key): Promise<{ content: string; signer: Signer | null }> {
  const openpgp = await loadOpenPgp();
  const message = await openpgp.readMessage({ armoredMessage: bytes.toString(), config: CONFIG });
  const result = await openpgp.verify({ message, verificationKeys: key ?? [], format: 'binary', config: CONFIG });
  const [data, [first]] = [result.data as Uint8Array, result.signatures];
  if (key) await first?.verified;
  return { content: Buffer.from(data).toString(), signer: first ? signerOf(await first.signature) : null };
}

/** Says who has signed, and checks nothing. Throws if it is neither a signature nor a message that holds one. */
export async function readSignatureFile(bytes: Buffer): Promise<SignatureFile> {
  const stamp = bytes.includes('BEGIN PGP MESSAGE') ? await openStamp(bytes) : undefined;
  const armored = stamp?.content ?? bytes.toString();
  const signature = await (await loadOpenPgp()).readSignature({ armoredSignature: armored, config: CONFIG });
  return { armored, signature, signer: signerOf(signature), timestamp: stamp?.signer ?? null };
}
