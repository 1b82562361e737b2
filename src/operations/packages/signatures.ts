import { realpathSync } from 'node:fs';
import { resolve } from 'node:path';
import { usageFault } from '../../diagnostics/diagnostic';
import type { Location, SigningRequest } from '../../request/request';
import { openSession } from '../../resolve/session';
import { signerFor } from './signer';
import { PackageFile, refusingBroken } from '../../package/package-file';
import { claimedMinimum, isDsm7 } from '../../package/fit';
import type { Verification } from '../../package/signing/verify';
import { writeThroughDraft } from '../../store/draft';

/** Signs packages in place. */
export async function signFiles(
  location: Location,
  paths: readonly string[],
  request: SigningRequest,
  signal: AbortSignal,
): Promise<void> {
  const files: PackageFile[] = [];
  for (const path of paths) files.push(await refusingBroken(path, () => PackageFile.open(path)));
  const tooNew = files.find(({ info }) => isDsm7(claimedMinimum(info) ?? '0'));
  const message = 'This package is for DSM 7, which takes no signature';
  if (tooNew) throw usageFault('no-signature', message, { file: tooNew.path, hint: 'Install it as it is.' });
  const signPackage = await signerFor(await openSession(location), request);
  for (const file of files) {
    await writeThroughDraft(realpathSync(file.path), (draft) => signPackage(file, draft, signal));
  }
}

/** `keydir` is a folder of GnuPG, whose keys count too. */
export async function verifyFile(path: string, keyFiles: readonly string[], keydir?: string): Promise<Verification> {
  const file = await refusingBroken(path, () => PackageFile.open(path));
  const { readKeyFile, readKeys } = await import('../../package/signing/openpgp');
  const { verifyPackage } = await import('../../package/signing/verify');
  const keys = [];
  for (const keyFile of keyFiles) keys.push(...(await readKeyFile(keyFile)));
  if (keydir) {
    const { runGpg } = await import('../../package/signing/gpg');
    const exported = await runGpg(['--export'], { keydir: resolve(keydir) });
    if (exported) keys.push(...(await readKeys(Buffer.from(exported))));
  }
  return verifyPackage(file, keys);
}
