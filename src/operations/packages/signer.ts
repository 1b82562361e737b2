import { existsSync, realpathSync } from 'node:fs';
import { resolve, sep } from 'node:path';
import { usageFault } from '../../diagnostics/diagnostic';
import type { BuildPlan } from '../../resolve/plan-request';
import { sourcesOf } from '../../plan/steps';
import {
  KEY_VARIABLE,
  PASSPHRASE_VARIABLE,
  SYNOLOGY_TIMESTAMP_SERVER,
  type SigningSettings,
} from '../../package/signing/settings';
import type { SignPackage } from '../../package/signing/sign';
import type { SigningRequest } from '../../request/request';
import type { Session } from '../../resolve/session';

const TIMESTAMP_TIMEOUT_SECONDS = 30;

function signingSettings({ settings }: Session, request: SigningRequest): SigningSettings {
  const server = request.timestampServer ?? settings.timestampServer ?? SYNOLOGY_TIMESTAMP_SERVER;
  if (server !== 'none' && !(/^https?:\/\//.test(server) && URL.canParse(server))) {
    const hint = 'Name a timestamp server, or "none".';
    throw usageFault('bad-address', `"${server}" is not an http or https address`, { hint });
  }
  return {
    keydir: request.keydir && resolve(request.keydir),
    keyfpr: request.keyfpr,
    key: process.env[KEY_VARIABLE],
    passphrase: process.env[PASSPHRASE_VARIABLE],
    timestampServer: server === 'none' ? undefined : server,
    timeoutSeconds: request.timestampTimeout ?? TIMESTAMP_TIMEOUT_SECONDS,
  };
}

/** For a build, whose containers must not get the key among a project's files. */
export async function signerFor(session: Session, request: SigningRequest, plan?: BuildPlan): Promise<SignPackage> {
  const settings = signingSettings(session, request);
  const paths = [settings.keydir, settings.key].flatMap((path) =>
    path && !path.includes('\n') && existsSync(path) ? [realpathSync(path)] : [],
  );
  for (const { project, snapshot } of sourcesOf(plan?.steps ?? [])) {
    const folder = realpathSync(project.folder) + sep;
    const exposed = paths.find(
      (path) => path.startsWith(folder) && snapshot.entries.some((entry) => resolve(folder, entry.path) === path),
    );
    if (!exposed) continue;
    const message = `The key is among the files of ${project.name}, which its scripts can read`;
    throw usageFault('signing-key', message, { file: exposed, hint: 'Move it, or list it in .synobuildignore.' });
  }
  return (await import('../../package/signing/sign')).openSigner(settings);
}
