import type { Command } from 'commander';
import { Fault, throwIfErrors, usageFault, warning, type Diagnostic } from '../core/diagnostic';
import { once } from '../core/memo';
import { chooseEnvironments } from '../environment/choose';
import {
  deployAll,
  listDeployments,
  removeDeployments,
  sizeOfParts,
  type Deployment,
} from '../environment/deployments';
import { appliesTo } from '../plan/edges';
import { targetsFor } from '../plan/goals';
import { deploymentListing, removalListing } from '../report/listings';
import { printAnswer, type Answer } from '../report/output';
import { Progress } from '../report/progress';
import { chooseRunner } from '../runner/choose';
import { splitList } from '../catalog/select';
import { withExamples, withMachineOptions, withTargetOptions, type MachineFlags, type TargetFlags } from './options';
import {
  flagVersions,
  noPlatformGiven,
  openSession,
  platformWords,
  settingVersions,
  type Invocation,
  type Session,
} from './session';

type EnvFlags = TargetFlags & MachineFlags & { all?: boolean };

function listing({ store }: Session, deployments: readonly Deployment[]): Answer {
  const bytes = sizeOfParts(
    store,
    deployments.flatMap(({ parts }) => parts),
  );
  return deploymentListing(deployments, bytes, store.root);
}

function matching({ catalog, store }: Session, flags: EnvFlags): Deployment[] {
  const versions = flagVersions(catalog, flags);
  const words = splitList(flags.platform ?? []).map((word) => word.toLowerCase());
  return listDeployments(store).filter(({ dsm, platform, toolchain }) => {
    const target = catalog.targets.find((candidate) => candidate.dsm === dsm && candidate.platform === platform);
    return (
      (versions.length === 0 || versions.includes(dsm)) &&
      (!flags.platform || words.some((word) => (target ? appliesTo(word, target) : word === platform))) &&
      [undefined, 'auto', toolchain].includes(flags.toolchain)
    );
  });
}

async function deployCommand(flags: EnvFlags, { signal }: Invocation): Promise<void> {
  const session = await openSession(flags);
  const { catalog, store, settings } = session;
  const versions = flags.dsm ? flagVersions(catalog, flags) : settingVersions(session);
  if (versions.length === 0) {
    throw usageFault('no-version', 'No DSM version is given', {
      hint: `Pass -v. Choose from ${catalog.versions.join(', ')}.`,
    });
  }
  const words = platformWords(session, flags);
  if (words.length === 0) throw noPlatformGiven(catalog, versions);
  const chosen = targetsFor(catalog, words, versions);
  const { environments, diagnostics } = chooseEnvironments(chosen, flags.toolchain ?? settings.toolchain ?? 'auto');
  throwIfErrors(diagnostics);

  const progress = new Progress(flags.verbose ?? false);
  const runner = once(() => chooseRunner(flags.runner ?? settings.runner ?? 'auto', store));
  await store.sweep();
  const context = { store, runner, signal, offline: flags.offline ?? false, emit: progress.show };
  await deployAll(environments.values(), context).finally(() => progress.close());
  const deployed = [...environments.values()].map(({ toolchain, target: { dsm, platform }, parts }) => {
    return { toolchain, dsm, platform, parts };
  });
  printAnswer({ ...listing(session, deployed), diagnostics }, flags.json);
}

async function listCommand(flags: EnvFlags): Promise<void> {
  const session = await openSession(flags);
  printAnswer(listing(session, matching(session, flags)), flags.json);
}

async function removeCommand(flags: EnvFlags): Promise<void> {
  const session = await openSession(flags);
  if (!flags.all && !flags.platform && !flags.dsm) {
    throw usageFault('no-environment', 'No environment is named', { hint: 'Pass -p, -v or --all.' });
  }
  const chosen = matching(session, flags);
  if (chosen.length === 0 && !flags.all) {
    throw usageFault('not-deployed', 'No such environment is deployed', {
      hint: '"synobuild env list" shows those that are.',
    });
  }
  const unused = await removeDeployments(session.store, chosen);
  const diagnostics: Diagnostic[] = [];
  try {
    const runner = await chooseRunner(flags.runner ?? session.settings.runner ?? 'auto', session.store);
    await runner.forget?.(unused);
  } catch (thrown) {
    if (!(thrown instanceof Fault)) throw thrown;
    const hint = 'They are named synobuild-environment; "docker image rm" removes them.';
    diagnostics.push(warning('images-left', `An engine may still hold their images: ${thrown.message}`, { hint }));
  }
  printAnswer({ ...removalListing(chosen), diagnostics }, flags.json);
}

export function addEnvCommand(program: Command, invocation: Invocation): void {
  const env = program.command('env').description('deploy, list or remove build environments');
  const add = (
    name: string,
    description: string,
    action: (flags: EnvFlags) => Promise<void>,
    example: string,
  ): Command => {
    const command = withMachineOptions(withTargetOptions(env.command(name).description(description)));
    return withExamples(
      command.action(() => action(command.optsWithGlobals())),
      example,
    );
  };
  add(
    'deploy',
    'make environments ahead of a build',
    (flags) => deployCommand(flags, invocation),
    'env deploy -p x64 -v 5.0',
  );
  add('list', 'list the deployed environments', listCommand, 'env list -v 7.2');
  add('remove', 'remove environments, and the parts that only they use', removeCommand, 'env remove -v 5.0').option(
    '--all',
    'remove every environment',
  );
}
