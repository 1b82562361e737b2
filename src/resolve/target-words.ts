import { platformNames, platformWord, resolveVersion, splitList, targetsOf } from '../catalog/select';
import type { Catalog } from '../catalog/target';
import { usageFault, type Fault } from '../diagnostics/diagnostic';
import type { TargetChoice, Word } from '../plan/targets';
import type { ProjectRequest, TargetRequest } from '../request/request';
import type { Session } from './session';

export function requestedVersions(catalog: Catalog, { dsm }: TargetRequest): string[] {
  const typed = splitList(dsm ?? []);
  if (dsm && typed.length === 0) typed.push('');
  return [...new Set(typed.map((version) => resolveVersion(catalog, version)))];
}

export function settingVersions({ catalog, settings }: Session): string[] {
  return (settings.dsm ?? []).flatMap((item, index) =>
    splitList([item]).map((version) => resolveVersion(catalog, version, settings.placeOf('dsm', index))),
  );
}

/** From the request, or else from the settings. */
export function platformWords({ catalog, settings }: Session, { platforms }: TargetRequest): Word[] {
  if (platforms) {
    const typed = splitList(platforms);
    return (typed.length > 0 ? typed : ['']).map((text) => ({ text: platformWord(catalog, text) }));
  }
  return (settings.platforms ?? []).flatMap((item, index) =>
    splitList([item]).map((text) => ({
      text: platformWord(catalog, text),
      place: settings.placeOf('platforms', index),
    })),
  );
}

export function targetChoice(session: Session, request: ProjectRequest): TargetChoice {
  return {
    versions: requestedVersions(session.catalog, request),
    platforms: platformWords(session, request),
    fallbackVersions: settingVersions(session),
    section: request.section,
  };
}

export function noPlatformGiven(catalog: Catalog, versions: readonly string[]): Fault {
  const offered = versions.length > 0 ? versions.flatMap((dsm) => targetsOf(catalog, dsm)) : catalog.targets;
  return usageFault('no-platform', 'No platform is given', {
    hint: `Pass -p, or list platforms in synobuild.yaml. Choose from ${platformNames(offered).join(', ')}; or all.`,
  });
}
