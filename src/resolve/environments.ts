// Asks the providers what a project gets, and stacks that on its toolchain.
import { warning } from '../diagnostics/diagnostic';
import type { Variables } from '../plan/compiler-variables';
import type { LauncherUse } from '../plan/steps';
import { PROVIDERS } from '../providers';
import type { Context, Launchers, Provision, Use } from '../providers/provider';
import type { Store } from '../store/store';
import type { Environment } from '../toolchains/environment';
import { baseParts } from '../toolchains/open/base';
import { fakerootPart } from '../toolchains/open/owners';
import type { Part } from '../toolchains/part';
import { filesPart, launchersFor } from './launchers';

const SETS_OWNERS =
  /\bch(own|grp)\b|(\binstall|INSTALL\w*[)}]?)[ \t]([^;&|\n]{0,200}[ \t])?-[Dcdpsv]*[og]|--(owner|group)\b/;

export interface ProjectEnvironment {
  environment: Environment;
  /** Those of the providers. */
  variables: Variables;
  launchers?: LauncherUse;
  /** Its package step runs under fakeroot. */
  keepsOwners: boolean;
}

function ownerKeeper({ source, toolchain }: Use, context: Context, store: Store): Part[] {
  const { project, scripts, texts } = source;
  const setsOwners = context.once(`/owners/${project.name}`, () => scripts.install && SETS_OWNERS.test(texts.all));
  if (!setsOwners || toolchain.toolchain !== 'open') return [];
  if (!context.request.offline || store.find('parts', fakerootPart().key)) return [fakerootPart()];
  const message = `The owners that ${project.name} sets do not reach its package, as fakeroot is not deployed`;
  context.diagnostics.push(
    warning('owners-lost', message, { hint: 'With a network, run this once without --offline.' }),
  );
  return [];
}

export async function environmentFor(given: Use, context: Context, store: Store): Promise<ProjectEnvironment> {
  const use = { ...given };
  for (const provider of PROVIDERS) use.source = (await provider.widen?.(use, context)) ?? use.source;
  const named: [string, Provision][] = [];
  for (const provider of PROVIDERS) {
    const provision = await provider.provide?.(use, context);
    if (provision) named.push([provider.name, provision]);
  }
  const provisions = named.map(([, provision]) => provision);
  const base = provisions.find((one) => one.base)?.base;
  const changesRoot = provisions.some((one) => one.changesRoot);
  const offered = named.flatMap(([name, { launchers }]): [string, Launchers][] =>
    launchers ? [[name, launchers]] : [],
  );
  const onDemand = provisions.flatMap((one) => one.onDemand ?? []);
  const launchers = launchersFor(use, { launchers: offered, onDemand, changesRoot }, store);
  // Its library is for Debian's glibc.
  const fakeroot = base ? [] : ownerKeeper(use, context, store);
  const root = base ? use.toolchain.partsOn(base) : use.toolchain.parts;
  const aboveBase = root[0] === baseParts()[0] ? baseParts().length : 1;
  const parts = [
    root.slice(0, aboveBase),
    provisions.flatMap((one) => one.commonParts ?? []),
    root.slice(aboveBase),
    provisions.flatMap((one) => [...(one.parts ?? []), ...(one.files ? [filesPart(one.files)] : [])]),
    fakeroot,
    launchers?.part ?? [],
  ].flat();
  const variables = provisions.flatMap((one) => [one.variables, launchers && one.launchers?.variables]);
  const isPlain = !base && parts.length === use.toolchain.parts.length && onDemand.length === 0;
  const environment: Environment = {
    ...use.toolchain,
    parts,
    // A root of the project's own may have what would be supplied.
    onDemand: [
      ...(use.toolchain.onDemand ?? []),
      ...[...(launchers?.onDemand ?? []), ...onDemand].map((one) => ({ ...one, likely: one.likely && !changesRoot })),
    ],
    linked: Object.fromEntries(named.flatMap(([name, { linked }]) => (linked ? [[name, linked]] : []))),
    upstreams: provisions.flatMap((one) => one.upstreams ?? []),
    deployment: base ? undefined : use.toolchain.deployment,
  };
  return {
    environment: isPlain ? use.toolchain : environment,
    variables: Object.assign({}, ...variables) as Variables,
    launchers: launchers?.use,
    keepsOwners: fakeroot.length > 0,
  };
}
