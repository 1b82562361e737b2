import { join, resolve } from 'node:path';
import { splitList } from '../catalog/select';
import type { Target } from '../catalog/target';
import { throwIfErrors, usageFault, type Diagnostic } from '../core/diagnostic';
import { once } from '../core/memo';
import { chooseEnvironments } from '../environment/choose';
import { deployAll } from '../environment/deployments';
import type { DeployContext, Deployment } from '../environment/environment';
import { adoptRoot, findOldRoots, type OldRoot } from '../environment/synology/adopt';
import { ToolkitDeployer, type FetchedTarball } from '../environment/synology/deploy-toolkit';
import type { TarballSource } from '../environment/synology/tarballs';
import { appliesTo } from '../plan/edges';
import { targetsFor, type ChosenTarget } from '../plan/goals';
import { Progress } from '../report/progress';
import { chooseRunner } from '../runner/choose';
import { isFolder } from '../workspace/locate';
import type { MachineFlags, TargetFlags } from './options';
import { flagVersions, noPlatformGiven, platformWords, settingVersions, type Session } from './session';

export interface DeployFlags extends TargetFlags, MachineFlags {
  all?: boolean;
  tarballs?: string;
  mirror?: string;
  downloadDir?: string;
  downloadOnly?: boolean;
  update?: boolean;
  adopt?: string | true;
}

interface Deployed {
  deployments: Deployment[];
  /** With --download-only. */
  tarballs?: FetchedTarball[];
  diagnostics: Diagnostic[];
}

function chosenTargets(session: Session, flags: DeployFlags): ChosenTarget[] {
  const { catalog } = session;
  const versions = flags.dsm ? flagVersions(catalog, flags) : settingVersions(session);
  if (versions.length === 0) {
    throw usageFault('no-version', 'No DSM version is given', {
      hint: `Pass -v. Choose from ${catalog.versions.join(', ')}.`,
    });
  }
  const words = platformWords(session, flags);
  if (words.length === 0) throw noPlatformGiven(catalog, versions);
  return targetsFor(catalog, words, versions);
}

function tarballSource({ store, settings }: Session, flags: DeployFlags): TarballSource {
  const { SYNOBUILD_TOOLKIT_MIRROR, SYNOBUILD_TOOLKIT_API: api } = process.env;
  const mirror = flags.mirror ?? (SYNOBUILD_TOOLKIT_MIRROR || settings.mirror);
  for (const address of [mirror, api].filter((one) => one && !(/^https?:\/\//.test(one) && URL.canParse(one)))) {
    throw usageFault('bad-address', `"${address}" is not an http or https address`, { hint: 'For a folder, use -t.' });
  }
  if (flags.tarballs !== undefined && !isFolder(flags.tarballs)) {
    throw usageFault('no-tarball', `There is no folder ${flags.tarballs}`, {
      hint: 'Give -t the folder that holds the tarballs.',
    });
  }
  const downloads = flags.downloadDir ? resolve(flags.downloadDir) : store.path('downloads');
  return {
    folder: flags.tarballs && resolve(flags.tarballs),
    mirror,
    api: api || undefined,
    downloads,
    update: flags.update ?? false,
  };
}

function rootsToAdopt({ catalog, root }: Session, flags: DeployFlags): OldRoot[] {
  const folder = typeof flags.adopt === 'string' ? resolve(flags.adopt) : join(root, 'build_env');
  const [versions, words] = [flagVersions(catalog, flags), splitList(flags.platform ?? ['all'])];
  const wanted = (target: Target): boolean =>
    (versions.length === 0 || versions.includes(target.dsm)) &&
    words.some((word) => appliesTo(word.toLowerCase(), target));
  const roots = findOldRoots(catalog, folder).filter(({ target }) => wanted(target));
  if (roots.length > 0) return roots;
  throw usageFault('no-root', `${folder} holds no such root`, {
    hint: 'Give --adopt a build_env folder, or a ds.PLATFORM-VERSION in it.',
  });
}

/** Lends what deploying needs, and shows its progress. */
export async function deploying<Result>(
  { store, settings }: Session,
  flags: MachineFlags,
  signal: AbortSignal,
  work: (context: DeployContext) => Promise<Result>,
): Promise<Result> {
  const progress = new Progress(flags.verbose ?? false);
  const runner = once(() => chooseRunner(flags.runner ?? settings.runner ?? 'auto', store));
  await store.sweep();
  return work({ store, runner, signal, offline: flags.offline ?? false, emit: progress.show }).finally(() =>
    progress.close(),
  );
}

export async function deployEnvironments(session: Session, flags: DeployFlags, signal: AbortSignal): Promise<Deployed> {
  const forSynology = [
    flags.tarballs,
    flags.mirror,
    flags.downloadDir,
    flags.downloadOnly,
    flags.update,
    flags.adopt,
  ].some(Boolean);
  if (forSynology && flags.toolchain === 'open') {
    throw usageFault('usage', "These flags are for Synology's toolkits", { hint: 'Leave --toolchain open out.' });
  }
  const toolchain = forSynology ? 'synology' : (flags.toolchain ?? session.settings.toolchain ?? 'auto');
  const deployments: Deployment[] = [];

  if (flags.adopt) {
    const [roots, diagnostics] = [rootsToAdopt(session, flags), [] as Diagnostic[]];
    await deploying(session, flags, signal, async (context) => {
      for (const root of roots) deployments.push(await adoptRoot(root, context, diagnostics));
    });
    return { deployments, diagnostics };
  }

  const chosen = chosenTargets(session, flags);
  if (toolchain === 'synology') {
    const source = tarballSource(session, flags);

    return deploying(session, flags, signal, async (context) => {
      const deployer = new ToolkitDeployer(source, session.settings, context);
      const { diagnostics } = deployer;
      const targets = chosen.map(({ target }) => target);
      if (flags.downloadOnly) return { deployments, tarballs: await deployer.download(targets), diagnostics };
      for (const target of targets) deployments.push(await deployer.deploy(target));
      return { deployments, diagnostics };
    });
  }

  const { environments, diagnostics } = chooseEnvironments(chosen, toolchain, session);
  throwIfErrors(diagnostics);
  await deploying(session, flags, signal, (context) => deployAll(environments.values(), context));
  return { deployments: [...environments.values()].flatMap(({ deployment }) => deployment ?? []), diagnostics };
}
