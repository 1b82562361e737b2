import { resolve } from 'node:path';
import type { Command } from 'commander';
import { EXIT, isError } from '../../diagnostics/diagnostic';
import { signFiles, verifyFile } from '../../operations/packages/signatures';
import { printAnswer } from '../../report/output';
import { verificationListing } from '../../report/packages';
import { displayPath } from '../../report/style';
import { SIGNING_OPTIONS } from '../../request/options';
import { append, locationOf, withExamples, withOptions, type Flags } from '../options';
import type { Invocation } from '../invocation';

async function sign(paths: readonly string[], flags: Flags, { signal }: Invocation): Promise<void> {
  await signFiles(locationOf(flags), paths, flags, signal);
  const text = paths.map((path) => `Signed ${displayPath(path)}\n`).join('');
  printAnswer({ json: { signed: paths.map((path) => resolve(path)) }, text }, flags.json);
}

async function verify(path: string, flags: Flags & { key?: string[] }, invocation: Invocation): Promise<void> {
  const { diagnostics, ...verification } = await verifyFile(path, flags.key ?? [], flags.keydir);
  const ok = !diagnostics.some(isError);
  printAnswer({ ok, json: verification, text: ok ? verificationListing(verification) : '', diagnostics }, flags.json);
  if (!ok) invocation.exitCode = EXIT.failed;
}

export function addSigningCommands(program: Command, invocation: Invocation): void {
  const signing = program
    .command('sign')
    .description('sign packages for DSM 5 and 6, in place')
    .argument('<file.spk...>');
  withOptions(signing, SIGNING_OPTIONS).action((paths: string[]) => sign(paths, signing.optsWithGlobals(), invocation));
  withExamples(signing, 'sign --keydir ~/.gnupg --keyfpr C1BF63CD app.spk');
  const verifying = program
    .command('verify')
    .description("check a package's signature")
    .argument('<file.spk>')
    .option('--key <file>', "a public key: the maker's, and if you have it the timestamp server's", append)
    .option('--keydir <folder>', "take the keys of this folder of GnuPG's")
    .action((path: string) => verify(path, verifying.optsWithGlobals(), invocation));
  withExamples(verifying, 'verify --key maker.asc app.spk');
}
