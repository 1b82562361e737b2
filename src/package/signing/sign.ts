import { createWriteStream, existsSync, readFileSync } from 'node:fs';
import { Readable } from 'node:stream';
import { text } from 'node:stream/consumers';
import type { Key, PrivateKey } from 'openpgp';
import { messageOf, usageFault, type Fault } from '../../diagnostics/diagnostic';
import { writeTar, type TarMember } from '../../archive/tar';
import { PAYLOAD, SIGNATURE, type PackageFile } from '../package-file';
import { runGpg } from './gpg';
import { CONFIG, loadOpenPgp, messageOfBytes, readKeys } from './openpgp';
import { KEY_VARIABLE, PASSPHRASE_VARIABLE, type SigningSettings } from './settings';
import { signedBytes } from './signed-bytes';
import { timestamp } from './timestamp';

type Detach = (bytes: AsyncIterable<Buffer>) => Promise<string>;
/** Writes a signed copy. */
export type SignPackage = (file: PackageFile, output: string, signal: AbortSignal) => Promise<void>;

/** No message repeats the variable's value. */
async function exportedKey({ key = '', keyfpr = '', passphrase }: SigningSettings): Promise<PrivateKey> {
  const refusal = (problem: string, hint: string): Fault =>
    usageFault('signing-key', `${KEY_VARIABLE} ${problem}`, { hint });
  const bytes = !key.includes('BEGIN PGP') && existsSync(key) ? readFileSync(key) : Buffer.from(key);
  const secret = (await readKeys(bytes).catch((): Key[] => [])).filter((one): one is PrivateKey => one.isPrivate());
  if (secret.length === 0)
    throw refusal('is no secret key, nor the path of one', 'Export one with: gpg --armor --export-secret-keys NAME');
  const wanted = keyfpr.replace(/^0x|\s/g, '').toLowerCase();
  const chosen = secret.find((one) => one.getKeys().some((part) => part.getFingerprint().endsWith(wanted)));
  const fingerprints = secret.map((one) => one.getFingerprint().toUpperCase());
  if (!chosen) throw refusal(`has no key ${keyfpr}`, `It has ${fingerprints.join(', ')}.`);
  if (chosen.isDecrypted()) return chosen;
  const openpgp = await loadOpenPgp();
  return openpgp.decryptKey({ privateKey: chosen, passphrase: passphrase ?? '', config: CONFIG }).catch(() => {
    const problem = passphrase ? 'does not open with that passphrase' : 'has a passphrase';
    throw refusal(problem, `Put it into ${PASSPHRASE_VARIABLE}.`);
  });
}

async function detacherFor(settings: SigningSettings): Promise<Detach> {
  const { keydir, keyfpr, key, passphrase } = settings;
  if (keydir !== undefined || !key) {
    const user = keyfpr ? ['--local-user', keyfpr] : [];
    const args = ['--digest-algo', 'SHA256', ...user, '--output', '-', '--detach-sign'];
    return (input) => runGpg(args, { keydir, passphrase, input });
  }
  const [openpgp, signingKeys] = [await loadOpenPgp(), await exportedKey(settings)];
  const config = { ...CONFIG, preferredHashAlgorithm: openpgp.enums.hash.sha256 };
  return async (bytes) => {
    const signing = openpgp.sign({ message: await messageOfBytes(bytes), signingKeys, detached: true, config });
    const signature: unknown = await signing.catch((thrown: unknown) => {
      const hint = 'It may have expired. Use another.';
      throw usageFault('signing-key', `The key cannot sign: ${messageOf(thrown)}`, { hint });
    });
    return text(signature as AsyncIterable<string>);
  };
}

function* membersWith(file: PackageFile, signature: Buffer): Generator<TarMember> {
  for (const { path, header, content } of file.members.values()) {
    const body = path === PAYLOAD ? file.payloadBytes() : content;
    if (path !== SIGNATURE) yield { header: { ...header, linkname: header.linkname || undefined }, body };
  }
  const { mtime, uname, gname } = file.members.get('INFO')?.header ?? {};
  yield { header: { name: SIGNATURE, mode: 0o644, mtime, uname, gname }, body: signature };
}

/** Tries the key at once, so that a long build does not end in a wrong passphrase. */
export async function openSigner(settings: SigningSettings): Promise<SignPackage> {
  const detach = await detacherFor(settings);
  await detach(Readable.from([Buffer.from('trial')]));
  return async (file, output, signal) => {
    const signature = await detach(signedBytes(file));
    const { timestampServer: server, timeoutSeconds } = settings;
    const stored = server ? await timestamp(signature, server, timeoutSeconds, signal) : Buffer.from(signature);
    await writeTar(membersWith(file, stored), createWriteStream(output));
  };
}
