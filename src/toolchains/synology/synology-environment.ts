import { compilerPrefix, targetName, type Target, type ToolkitFacts } from '../../catalog/target';
import { privatePath } from '../../plan/contract';
import { assetTree } from '../../support/assets';
import { machineFault, usageFault } from '../../diagnostics/diagnostic';
import { digestOf } from '../../support/digest';
import { once } from '../../support/memo';
import { readLayer } from '../../store/layer';
import { archiveToLayer } from '../archive-layer';
import { EMULATION_HINT } from '../../runner/build-machine';
import type { Deployment, Environment } from '../environment';
import { jobPart } from '../job-part';
import { deployParts, storedPart, type Part } from '../part';

const RECIPE = privatePath('synology');
const recipeFiles = once(() => assetTree('docker/synology', RECIPE));

export const NEEDS_32_BITS =
  "Synology's toolkits for DSM 4 and 5 are 32-bit. If you need them, boot Linux with ia32_emulation=on, or set " +
  'DOCKER_HOST to a machine that runs such programs. --toolchain open works without.';

export function deployCommand({ platform, dsm }: Target): string {
  return `synobuild env deploy --toolchain synology -p ${platform} -v ${dsm}`;
}

/** `KEY=value` lines, read as the toolkit reads them: quotes dropped, blanks collapsed, nothing expanded. */
function assignments(text: string): ToolkitFacts['template'] {
  return [...text.matchAll(/^[ \t]*([A-Za-z_]\w*)[ \t]*=(.*)$/gm)].map(([, name = '', raw = '']) => ({
    name,
    value: raw.replaceAll('"', '').trim().replace(/\s+/g, ' '),
    quoted: raw.trim().startsWith('"'),
  }));
}

export function toolkitFacts({ version = '', template = '' }: { version?: string; template?: string }): ToolkitFacts {
  return {
    version: Object.fromEntries(assignments(version).map(({ name, value }) => [name, value])),
    template: assignments(template),
  };
}

export function prefixesOf(target: Target, { template }: ToolkitFacts): string[] {
  if (target.generation === 5)
    return template.filter(({ name }) => name === 'ToolChainPrefix').map(({ value }) => value);
  return [target.compiler, target.compiler32 ?? []].flat().map(compilerPrefix);
}

/** What EnvDeploy and PkgCreate.py do to a root after extraction. */
function finishingPart(target: Target, facts: ToolkitFacts, below: Part[]): Part {
  const args = [String(target.generation), ...prefixesOf(target, facts)];
  return jobPart({
    key: digestOf([recipeFiles(), below.map((part) => part.key), args]),
    title: `set-up of ${targetName(target)}`,
    downloads: false,
    below,
    command: ['/bin/bash', `/${RECIPE}/finish.sh`, ...args],
    files: recipeFiles,
    failure: {
      code: 'deploy-toolkit',
      message: `The toolkit for ${targetName(target)} could not be set up`,
      hint: target.generation === 5 ? NEEDS_32_BITS : `Its programs are for x86-64. ${EMULATION_HINT}`,
    },
  });
}

function lostPart(target: Target): Error {
  const message = `The store has lost a part of the toolkit for ${targetName(target)}`;
  return machineFault('store-entry', message, { hint: `Run: ${deployCommand(target)}` });
}

/** The same files on another base, whose linked folders may be others. */
function movedPart(original: Part, below: Part): Part {
  return {
    key: digestOf(['moved', original.key, below.key]),
    downloads: false,
    below: [below],
    async make(folder, context): Promise<void> {
      for (const layer of await deployParts([original], context)) {
        await archiveToLayer(readLayer(layer), context.below[0], folder, context);
      }
    },
  };
}

export function synologyEnvironment(target: Target, deployment: Deployment): Environment {
  const facts = toolkitFacts(deployment.toolkit ?? {});
  const archives = (deployment.toolkit?.archives ?? []).map((key) => storedPart(key, () => lostPart(target)));
  const finished = (stack: Part[]): Part[] => [...stack, finishingPart(target, facts, stack)];
  const parts = finished(archives);
  return {
    toolchain: 'synology',
    target: { ...target, build: Number(facts.version.buildnumber) || target.build, toolkit: facts },
    parts,
    deployment: { ...deployment, parts: parts.map((part) => part.key) },
    partsOn(base): Part[] {
      if (target.generation === 5 || archives.length === 1) {
        const message = `The toolkit for ${targetName(target)} is one whole root, so no image can replace its base`;
        throw usageFault('image', message, { hint: 'Remove the image setting, or use --toolchain open.' });
      }
      const onTop = (stack: Part[], part: Part): Part[] => [...stack, movedPart(part, stack.at(-1) ?? base)];
      return finished(archives.slice(1).reduce(onTop, [base]));
    },
  };
}
