import { spawn } from 'node:child_process';
import { Readable, type Writable } from 'node:stream';
import { text } from 'node:stream/consumers';
import { pipeline } from 'node:stream/promises';
import { machineFault, usageFault } from '../../diagnostics/diagnostic';
import { findProgram } from '../../support/process';
import { isFolder } from '../../project/locate';
import { KEY_VARIABLE, PASSPHRASE_VARIABLE } from './settings';

interface GpgCall {
  keydir?: string;
  passphrase?: string;
  input?: AsyncIterable<Buffer>;
}

/** Runs the host's GnuPG, as only it can read its folders. The passphrase goes through a pipe of its own. */
export async function runGpg(args: readonly string[], { keydir, passphrase, input }: GpgCall): Promise<string> {
  if (keydir !== undefined && !isFolder(keydir))
    throw usageFault('signing-key', `There is no folder ${keydir}`, { hint: 'Give --keydir a folder of GnuPG.' });
  if (!findProgram('gpg')) {
    const hint = `Install gnupg, or put an exported key into ${KEY_VARIABLE}.`;
    throw machineFault('no-gpg', 'gpg is needed to read a folder of keys', { hint });
  }
  const options = [
    ...(keydir === undefined ? [] : ['--homedir', keydir]),
    ...(passphrase === undefined ? [] : ['--pinentry-mode', 'loopback', '--passphrase-fd', '3']),
  ];
  const child = spawn('gpg', ['--batch', '--no-auto-check-trustdb', '--armor', ...options, ...args], {
    stdio: ['pipe', 'pipe', 'pipe', 'pipe'],
  });
  (child.stdio[3] as Writable).on('error', () => undefined).end(passphrase ?? '');
  const ended = new Promise((resolve, reject) => child.on('error', reject).on('close', resolve));
  const feeding = pipeline(Readable.from(input ?? []), child.stdin).catch((thrown: unknown) => thrown);
  const [status, output, stderr, unfed] = await Promise.all([ended, text(child.stdout), text(child.stderr), feeding]);
  if (status !== 0) {
    const complaint = stderr.trim().split('\n').at(-1);
    const hint = `Name a key with --keydir and --keyfpr, or put an exported one into ${KEY_VARIABLE}. Its passphrase goes into ${PASSPHRASE_VARIABLE}.`;
    throw usageFault('signing-key', `GnuPG refused: ${complaint?.replace(/^gpg: /, '')}`, { hint });
  }
  if (unfed instanceof Error && input) throw unfed;
  return output;
}
