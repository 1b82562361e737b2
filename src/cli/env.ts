import { Option, type Command } from 'commander';
import { platformWord, splitList } from '../catalog/select';
import { Fault, usageFault, warning, type Diagnostic } from '../core/diagnostic';
import { listDeployments, removeDeployments, sizeOfParts } from '../environment/deployments';
import type { Deployment } from '../environment/environment';
import { appliesTo } from '../plan/edges';
import { deploymentListing, downloadListing, removalListing } from '../report/listings';
import { printAnswer, type Answer } from '../report/output';
import { chooseRunner } from '../runner/choose';
import { deployEnvironments, type DeployFlags } from './deploy';
import { withExamples, withMachineOptions, withTargetOptions } from './options';
import { flagVersions, openSession, type Invocation, type Session } from './session';

export function listing({ store }: Session, deployments: readonly Deployment[]): Answer {
  const bytes = sizeOfParts(
    store,
    deployments.flatMap(({ parts }) => parts),
  );
  return deploymentListing(deployments, bytes, store.root);
}

function matching({ catalog, store }: Session, flags: DeployFlags): Deployment[] {
  const versions = flagVersions(catalog, flags);
  const words = splitList(flags.platform ?? []).map((word) => platformWord(catalog, word).toLowerCase());
  return listDeployments(store).filter(({ dsm, platform, toolchain }) => {
    const target = catalog.targets.find((candidate) => candidate.dsm === dsm && candidate.platform === platform);
    return (
      (versions.length === 0 || versions.includes(dsm)) &&
      (!flags.platform || words.some((word) => (target ? appliesTo(word, target) : word === platform))) &&
      [undefined, 'auto', toolchain].includes(flags.toolchain)
    );
  });
}

async function listCommand(flags: DeployFlags): Promise<void> {
  const session = await openSession(flags);
  printAnswer(listing(session, matching(session, flags)), flags.json);
}

async function removeCommand(flags: DeployFlags): Promise<void> {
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
  const env = withExamples(program.command('env').description('deploy, list or remove build environments'), 'env list');
  const add = (
    name: string,
    description: string,
    action: (flags: DeployFlags) => Promise<void>,
    example: string,
  ): Command => {
    const command = withMachineOptions(withTargetOptions(env.command(name).description(description)));
    return withExamples(
      command.action(() => action(command.optsWithGlobals())),
      example,
    );
  };
  const deploy = async (flags: DeployFlags): Promise<void> => {
    const session = await openSession(flags);
    const { deployments, tarballs, diagnostics } = await deployEnvironments(session, flags, invocation.signal);
    printAnswer({ ...(tarballs ? downloadListing(tarballs) : listing(session, deployments)), diagnostics }, flags.json);
  };
  add('deploy', 'make environments ahead of a build', deploy, 'env deploy --toolchain synology -p avoton -v 7.2')
    .option('-t, --tarballs <folder>', "take Synology's tarballs from this folder, which is only read")
    .addOption(new Option('--mirror <url>', 'download them from here').conflicts('tarballs'))
    .option('--download-dir <folder>', 'keep downloads here (default: downloads/ in the store)')
    .addOption(new Option('--download-only', 'download and check them, and stop').conflicts('adopt'))
    .option('--update', 'download again, and take tarballs that have changed')
    .addOption(
      new Option('--adopt [folder]', 'copy the roots that EnvDeploy made (default: build_env)').conflicts([
        'tarballs',
        'mirror',
      ]),
    );
  add('list', 'list the deployed environments', listCommand, 'env list -v 7.2');
  add('remove', 'remove environments, and the parts that only they use', removeCommand, 'env remove -v 5.0').option(
    '--all',
    'remove every environment',
  );
}
