import { targetName, type Target } from '../../catalog/target';
import { compareVersions, groupBy } from '../../support/order';
import type { ArmFeature, Elf } from '../elf';
import type { Spot, Subject } from './subject';

const MAX_NAMED = 3;

export function platformsOf(targets: readonly Target[]): string {
  const names = [...new Set(targets.map(({ platform }) => platform))];
  const more = names.length > MAX_NAMED ? ` and ${names.length - MAX_NAMED} more` : '';
  return names.slice(0, MAX_NAMED).join(', ') + more;
}

/** Only what it surely lacks. A toolkit's flags may ask for less than the chip has, as for the Armada 38x. */
function lackedFeatures({ compiler: { abi }, fpu }: Target): ArmFeature[] {
  if (abi.floatAbi === 'soft') return ['an FPU', 'hardware division'];
  if (abi.cpu !== 'armv7' || fpu === '' || fpu === 'neon-vfpv4') return [];
  return ['VFPv4', 'hardware division', ...(fpu === 'vfpv3-d16' ? (['NEON', '32 float registers'] as const) : [])];
}

function checkKernel(
  subject: Subject,
  { kernel, kind, loader, runtime }: Elf,
  targets: readonly Target[],
  spot: Spot,
  unsure: boolean,
): void {
  const below = (needed: string | undefined): Target[] =>
    targets.filter((target) => needed && target.kernel && compareVersions(target.kernel, needed) < 0);
  const has = ([first, ...others]: [Target, ...Target[]]): string => {
    const rest = platformsOf(others.filter(({ platform }) => platform !== first.platform));
    return `${targetName(first)} has ${first.kernel}${rest && `. It is too new for ${rest} as well`}`;
  };
  const [old, ...more] = below(kernel);
  if (old) {
    const what = kind === 'program' && !loader ? 'static program' : kind;
    subject.report(
      'elf-kernel',
      `This ${what} needs Linux ${kernel}, and ${has([old, ...more])}`,
      spot,
      unsure || what !== 'static program',
    );
  }
  const needed = runtime?.kernel;
  const [first, ...others] = below(needed);
  if (!runtime || !first) return;
  const made = `This was built with ${runtime.title} ${runtime.version}`;
  subject.report('elf-runtime', `${made}, which needs Linux ${needed}, and ${has([first, ...others])}`, spot, unsure);
}

function checkInstructions(subject: Subject, elf: Elf, targets: readonly Target[], spot: Spot, unsure: boolean): void {
  const { level = 1, by = '' } = elf.runtime?.x86 ?? {};
  const weak = targets.filter(({ x86Level }) => x86Level !== undefined && x86Level < level);
  if (weak.length > 0)
    subject.report('elf-cpu-level', `This was built with ${by}, and cannot run on ${platformsOf(weak)}`, spot, unsure);

  // A static glibc and Debian's libraries hold code for several CPUs, and choose as they run.
  if (elf.linked.length > 0 || (elf.kernel && !elf.loader)) return;
  const lacked = (target: Target): string =>
    (elf.armFeatures ?? []).filter((feature) => lackedFeatures(target).includes(feature)).join(' and ');
  for (const [features, alike] of groupBy(targets, lacked))
    if (features)
      subject.report(
        'elf-arm-features',
        `This may use ${features}, which the CPU of ${platformsOf(alike)} lacks`,
        spot,
      );
}

/** Checks the kernel and the instructions that a file needs, on the targets that can load it. */
export function checkPlatformNeeds(
  subject: Subject,
  elf: Elf,
  targets: readonly Target[],
  spot: Spot,
  unsure: boolean,
): void {
  checkKernel(subject, elf, targets, spot, unsure);
  checkInstructions(subject, elf, targets, spot, unsure);
}
