import { existsSync, readFileSync, realpathSync } from 'node:fs';
import { resolve, sep } from 'node:path';
import type { Command } from 'commander';
import type { BuildPlan } from '../build/build';
import { EXIT, isError, usageFault } from '../core/diagnostic';
import { sourcesOf } from '../plan/steps';
import { printAnswer } from '../report/output';
import { verificationListing } from '../report/packages';
import { displayPath } from '../report/style';
import { PackageFile, refusingBroken } from '../spk/package-file';
import { claimedMinimum, isDsm7 } from '../spk/reach';
import {
  KEY_VARIABLE,
  PASSPHRASE_VARIABLE,
  SYNOLOGY_TIMESTAMP_SERVER,
  type SigningSettings,
} from '../spk/signing/settings';
import type { SignPackage } from '../spk/signing/sign';
import { writeThroughDraft } from '../store/draft';
import { append, wholeNumber, withExamples, type CommonFlags } from './options';
import { openSession, type Invocation, type Session } from './session';

export interface SigningFlags extends CommonFlags {
  keydir?: string;
  keyfpr?: string;
  timestampServer?: string;
  timestampTimeout?: number;
}

const DEFAULT_TIMEOUT_SECONDS = 30;

function signingSettings({ settings }: Session, flags: SigningFlags): SigningSettings {
  const server = flags.timestampServer ?? settings.timestampServer ?? SYNOLOGY_TIMESTAMP_SERVER;
  if (server !== 'none' && !(/^https?:\/\//.test(server) && URL.canParse(server))) {
    throw usageFault('bad-address', `"${server}" is not an http or https address`, {
      hint: 'Name a timestamp server, or "none".',
    });
  }
  return {
    keydir: flags.keydir && resolve(flags.keydir),
    keyfpr: flags.keyfpr,
    key: process.env[KEY_VARIABLE],
    passphrase: process.env[PASSPHRASE_VARIABLE],
    timestampServer: server === 'none' ? undefined : server,
    timeoutSeconds: flags.timestampTimeout ?? DEFAULT_TIMEOUT_SECONDS,
  };
}

/** For a build, whose containers must not get the key among a project's files. */
export async function signerFor(session: Session, flags: SigningFlags, plan?: BuildPlan): Promise<SignPackage> {
  const settings = signingSettings(session, flags);
  const paths = [settings.keydir, settings.key].flatMap((path) =>
    path && !path.includes('\n') && existsSync(path) ? [realpathSync(path)] : [],
  );
  for (const { project, snapshot } of sourcesOf(plan?.steps ?? [])) {
    const folder = realpathSync(project.folder) + sep;
    const exposed = paths.find(
      (path) => path.startsWith(folder) && snapshot.entries.some((entry) => resolve(folder, entry.path) === path),
    );
    if (exposed)
      throw usageFault('signing-key', `The key is among the files of ${project.name}, which its scripts can read`, {
        file: exposed,
        hint: 'Move it, or list it in .synobuildignore.',
      });
  }
  return (await import('../spk/signing/sign')).openSigner(settings);
}

async function sign(paths: readonly string[], flags: SigningFlags, { signal }: Invocation): Promise<void> {
  const files: PackageFile[] = [];
  for (const path of paths) files.push(await refusingBroken(path, () => PackageFile.open(path)));
  const tooNew = files.find(({ info }) => isDsm7(claimedMinimum(info) ?? '0'));
  if (tooNew)
    throw usageFault('no-signature', 'This package is for DSM 7, which takes no signature', {
      file: tooNew.path,
      hint: 'Install it as it is.',
    });
  const signPackage = await signerFor(await openSession(flags), flags);
  for (const file of files) {
    await writeThroughDraft(realpathSync(file.path), (draft) => signPackage(file, draft, signal));
  }
  printAnswer(
    {
      json: { signed: paths.map((path) => resolve(path)) },
      text: paths.map((path) => `Signed ${displayPath(path)}\n`).join(''),
    },
    flags.json,
  );
}

async function verify(path: string, flags: SigningFlags & { key?: string[] }, invocation: Invocation): Promise<void> {
  const file = await refusingBroken(path, () => PackageFile.open(path));
  const [{ readKeys }, { verifyPackage }] = [
    await import('../spk/signing/openpgp'),
    await import('../spk/signing/verify'),
  ];
  const keys = [];
  for (const keyFile of flags.key ?? []) {
    const read = existsSync(keyFile) ? await readKeys(readFileSync(keyFile)).catch(() => []) : [];
    if (read.length === 0)
      throw usageFault('signing-key', 'This is no OpenPGP key', {
        file: keyFile,
        hint: 'Export one with: gpg --armor --export NAME',
      });
    keys.push(...read);
  }
  if (flags.keydir) {
    const exported = await (await import('../spk/signing/gpg')).runGpg(['--export'], { keydir: resolve(flags.keydir) });
    if (exported) keys.push(...(await readKeys(Buffer.from(exported))));
  }
  const { diagnostics, ...verification } = await verifyPackage(file, keys);
  const ok = !diagnostics.some(isError);
  printAnswer({ ok, json: verification, text: ok ? verificationListing(verification) : '', diagnostics }, flags.json);
  if (!ok) invocation.exitCode = EXIT.failed;
}

export function withSigningOptions(command: Command): Command {
  return command
    .option(
      '--keydir <folder>',
      `GnuPG's folder of keys (default: the key in ${KEY_VARIABLE}, else GnuPG's own folder)`,
    )
    .option('--keyfpr <fingerprint>', 'the key to sign with (default: the first)')
    .option('--timestamp-server <url|none>', "default: that of synobuild.yaml, else Synology's")
    .option(
      '--timestamp-timeout <seconds>',
      `for each of three attempts (default: ${DEFAULT_TIMEOUT_SECONDS})`,
      wholeNumber(1),
    );
}

export function addSigningCommands(program: Command, invocation: Invocation): void {
  const signing = program
    .command('sign')
    .description('sign packages for DSM 5 and 6, in place')
    .argument('<file.spk...>');
  withSigningOptions(signing).action((paths: string[]) => sign(paths, signing.optsWithGlobals(), invocation));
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
