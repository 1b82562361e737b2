import type { Key } from 'openpgp';
import { error, messageOf, warning, type Diagnostic } from '../../diagnostics/diagnostic';
import { SIGNATURE, type PackageFile } from '../package-file';
import { CONFIG, loadOpenPgp, messageOfBytes } from './openpgp';
import type { Signer } from '../contents';
import { openStamp, readSignatureFile, type SignatureFile } from './signature-file';
import { signedBytes } from './signed-bytes';

export interface Verification {
  signer: (Signer & { name?: string }) | null;
  timestamp: (Signer & { checked: boolean }) | null;
  diagnostics: Diagnostic[];
}

function keyOf(keys: readonly Key[], signer: Signer | null): Key | undefined {
  return keys.find((key) => key.getKeyIDs().some((id) => id.toHex().toUpperCase() === signer?.keyId));
}

/** Resolves to why it does not hold. A key counts as it was when it signed. */
async function faultOf(check: () => Promise<unknown>): Promise<string | undefined> {
  return check().then(() => undefined, messageOf);
}

async function checkSignature(file: PackageFile, { signature }: SignatureFile, key: Key): Promise<void> {
  const message = await messageOfBytes(signedBytes(file));
  const result = await (
    await loadOpenPgp()
  ).verify({ message, signature, verificationKeys: key, format: 'binary', config: CONFIG });
  await (result.data as unknown as ReadableStream).pipeTo(new WritableStream());
  await Promise.any(result.signatures.map(({ verified }) => verified)).catch((thrown: AggregateError) =>
    Promise.reject(new Error(messageOf(thrown.errors[0]))),
  );
}

export async function verifyPackage(file: PackageFile, keys: readonly Key[]): Promise<Verification> {
  const failed = (code: string, message: string, hint: string): Diagnostic[] => [
    error(code, message, { file: file.path, hint }),
  ];
  const [bytes, nobody] = [file.read(SIGNATURE), { signer: null, timestamp: null }];
  if (!bytes)
    return {
      ...nobody,
      diagnostics: failed(
        'not-signed',
        'The package is not signed',
        '"synobuild sign" signs packages for DSM 5 and 6.',
      ),
    };
  const read = await readSignatureFile(bytes).catch(() => undefined);
  if (!read)
    return {
      ...nobody,
      diagnostics: failed('bad-signature', `${SIGNATURE} is no OpenPGP signature`, 'Sign the package again.'),
    };

  const { signer, timestamp } = read;
  const [key, serverKey] = [keyOf(keys, signer), keyOf(keys, timestamp)];
  const diagnostics: Diagnostic[] = [];
  const fault = file.repeated[0]
    ? `it holds ${file.repeated[0]} twice`
    : key && (await faultOf(() => checkSignature(file, read, key)));
  if (fault)
    diagnostics.push(
      ...failed(
        'bad-signature',
        `The signature does not hold: ${fault}`,
        'The package may have been changed since it was signed.',
      ),
    );
  else if (!key)
    diagnostics.push(
      ...failed(
        'unknown-key',
        `The package is signed with the key ${signer?.keyId}, which is not among those given`,
        "Pass the maker's public key with --key FILE or --keydir FOLDER.",
      ),
    );

  if (!timestamp)
    diagnostics.push(
      warning('no-timestamp', 'The signature has no timestamp, and DSM may refuse it', { file: file.path }),
    );
  else if (serverKey) {
    const forged = await faultOf(() => openStamp(bytes, serverKey));
    if (forged)
      diagnostics.push(...failed('bad-timestamp', `The timestamp does not hold: ${forged}`, 'Sign the package again.'));
  }
  return {
    signer: signer && { ...signer, name: key?.getUserIDs()[0] },
    timestamp: timestamp && { ...timestamp, checked: Boolean(serverKey) },
    diagnostics,
  };
}
