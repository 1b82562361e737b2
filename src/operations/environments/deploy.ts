import { join, resolve } from 'node:path';
import { splitList } from '../../catalog/select';
import type { Target } from '../../catalog/target';
import { throwIfErrors, usageFault, type Diagnostic } from '../../diagnostics/diagnostic';
import { chooseEnvironments } from '../../toolchains/choose';
import { deployAll } from '../../toolchains/deployments';
import type { Deployment } from '../../toolchains/environment';
import { adoptRoot, findOldRoots, type OldRoot } from '../../toolchains/synology/adopt';
import { ToolkitDeployer, type FetchedTarball } from '../../toolchains/synology/deploy-toolkit';
import type { TarballSource } from '../../toolchains/synology/tarballs';
import { appliesTo } from '../../plan/edges';
import { targetsFor, type ChosenTarget } from '../../plan/targets';
import type { Location, MachineRequest, TargetRequest } from '../../request/request';
import { openSession, type Session } from '../../resolve/session';
import { noPlatformGiven, platformWords, requestedVersions, settingVersions } from '../../resolve/target-words';
import { isFolder } from '../../project/locate';
import type { Observer } from '../results';
import { deploying } from './deploying';
import { inventoryOf, type Inventory } from './inventory';

/** Any of these asks for Synology's toolkit. */
export interface ToolkitSource {
  /** A folder of tarballs, which is only read. */
  tarballs?: string;
  mirror?: string;
  downloadDir?: string;
  downloadOnly?: boolean;
  /** Downloads again, and takes tarballs that have changed. */
  update?: boolean;
  /** Copies the roots that EnvDeploy made in this folder, or with `true` in build_env. */
  adopt?: string | true;
}

export interface DeployRequest extends TargetRequest, MachineRequest {
  source?: ToolkitSource;
}

export interface Deployed extends Inventory {
  /** With `downloadOnly`. */
  tarballs?: FetchedTarball[];
  diagnostics: Diagnostic[];
}

function chosenTargets(session: Session, request: DeployRequest): ChosenTarget[] {
  const { catalog } = session;
  const versions = request.dsm ? requestedVersions(catalog, request) : settingVersions(session);
  if (versions.length === 0) {
    const hint = `Pass -v. Choose from ${catalog.versions.join(', ')}.`;
    throw usageFault('no-version', 'No DSM version is given', { hint });
  }
  const words = platformWords(session, request);
  if (words.length === 0) throw noPlatformGiven(catalog, versions);
  return targetsFor(catalog, words, versions);
}

function tarballSource({ store, settings }: Session, source: ToolkitSource): TarballSource {
  const { SYNOBUILD_TOOLKIT_MIRROR, SYNOBUILD_TOOLKIT_API: api } = process.env;
  const mirror = source.mirror ?? (SYNOBUILD_TOOLKIT_MIRROR || settings.mirror);
  for (const address of [mirror, api].filter((one) => one && !(/^https?:\/\//.test(one) && URL.canParse(one)))) {
    throw usageFault('bad-address', `"${address}" is not an http or https address`, { hint: 'For a folder, use -t.' });
  }
  if (source.tarballs !== undefined && !isFolder(source.tarballs)) {
    const hint = 'Give -t the folder that holds the tarballs.';
    throw usageFault('no-tarball', `There is no folder ${source.tarballs}`, { hint });
  }
  const downloads = source.downloadDir ? resolve(source.downloadDir) : store.path('downloads');
  const folder = source.tarballs && resolve(source.tarballs);
  return { folder, mirror, api: api || undefined, downloads, update: source.update ?? false };
}

function rootsToAdopt({ catalog, root }: Session, request: DeployRequest): OldRoot[] {
  const folder = typeof request.source?.adopt === 'string' ? resolve(request.source.adopt) : join(root, 'build_env');
  const [versions, words] = [requestedVersions(catalog, request), splitList(request.platforms ?? ['all'])];
  const wanted = (target: Target): boolean =>
    (versions.length === 0 || versions.includes(target.dsm)) &&
    words.some((word) => appliesTo(word.toLowerCase(), target));
  const roots = findOldRoots(catalog, folder).filter(({ target }) => wanted(target));
  if (roots.length > 0) return roots;
  const hint = 'Give --adopt a build_env folder, or a ds.PLATFORM-VERSION in it.';
  throw usageFault('no-root', `${folder} holds no such root`, { hint });
}

export async function deployEnvironments(
  location: Location,
  request: DeployRequest,
  observer: Observer,
): Promise<Deployed> {
  const [session, { source = {} }] = [await openSession(location), request];
  const forSynology = Object.values(source).some(Boolean);
  if (forSynology && request.toolchain === 'open') {
    throw usageFault('usage', "These flags are for Synology's toolkits", { hint: 'Leave --toolchain open out.' });
  }
  const toolchain = forSynology ? 'synology' : (request.toolchain ?? session.settings.toolchain ?? 'auto');
  const deployments: Deployment[] = [];
  const done = (diagnostics: Diagnostic[]): Deployed => ({ ...inventoryOf(session.store, deployments), diagnostics });

  if (source.adopt) {
    const [roots, diagnostics] = [rootsToAdopt(session, request), [] as Diagnostic[]];
    await deploying(session, request, observer, async (context) => {
      for (const root of roots) deployments.push(await adoptRoot(root, context, diagnostics));
    });
    return done(diagnostics);
  }

  const chosen = chosenTargets(session, request);
  if (toolchain === 'synology') {
    const [from, targets] = [tarballSource(session, source), chosen.map(({ target }) => target)];
    return deploying(session, request, observer, async (context) => {
      const deployer = new ToolkitDeployer(from, session.settings, context);
      if (source.downloadOnly) return { tarballs: await deployer.download(targets), ...done(deployer.diagnostics) };
      for (const target of targets) deployments.push(await deployer.deploy(target));
      return done(deployer.diagnostics);
    });
  }

  const { environments, diagnostics } = chooseEnvironments(chosen, toolchain, session);
  throwIfErrors(diagnostics);
  await deploying(session, request, observer, (context) =>
    deployAll(environments.values(), { ...context, whole: true }),
  );
  deployments.push(...[...environments.values()].flatMap(({ deployment }) => deployment ?? []));
  return done(diagnostics);
}
