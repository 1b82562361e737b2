import {
  LANGUAGE_NAMES,
  LANGUAGES,
  languageTarget,
  releasesOf,
  satisfies,
  seriesOf,
  shortfallOf,
  type Language,
  type Release,
} from '../catalog/languages';
import { targetName, type Target } from '../catalog/target';
import { remember } from '../collections/memo';
import { Fault, usageFault, type Place } from '../diagnostics/diagnostic';
import type { Source } from '../plan/steps';
import type { Use } from '../workspace/build-systems';
import { CONF } from '../workspace/locate';
import { readManifests, type Manifests } from '../workspace/manifests';
import type { Session } from './session';

const OWN_TOOLS: Record<Language, RegExp> = { go: /^(golang|gccgo)/, rust: /^(rustc|cargo|rustup|rust-all)\b/ };

/** What a project asks of one language, on any target. */
export interface LanguageWish extends Manifests {
  language: Language;
  use: Use;
  /** The one that the settings name. */
  named?: Release;
  /** Of that setting, or else of the build script. */
  place: Place;
}

export interface Refusal {
  message: string;
  hint: string;
  place: Place;
}

/** A project's own setting asks for the compiler. The general one only says which, where a project needs it. */
export function namesCompiler({ settings }: Session, project: string): boolean {
  return LANGUAGES.some((language) => (settings.projects?.[project]?.[language] ?? 'none') !== 'none');
}

function namedRelease(language: Language, version: string, place: Place): Release | undefined {
  const all = releasesOf(language);
  const release = all.find((one) => one.version === version);
  if (release || version === 'auto') return release;
  const hint = `Choose one of ${all.map((one) => one.version).join(', ')}, or auto.`;
  throw usageFault('compiler-version', `Debian has no ${LANGUAGE_NAMES[language]} ${version}`, { ...place, hint });
}

function wishOf({ settings }: Session, source: Source, language: Language): LanguageWish | undefined {
  const { project, snapshot, systems, scripts } = source;
  const own = settings.projects?.[project.name] ?? {};
  const setting = own[language] ?? settings[language];
  const brings = own.image !== undefined || own.tools?.some((tool) => OWN_TOOLS[language].test(tool));
  const use = own[language] ? 'certain' : systems?.[language] && (brings ? 'own' : systems[language]);
  if (!systems || !use || setting === 'none') return undefined;
  const script = { file: `${project.folder}/${CONF}/${scripts.build ?? scripts.install ?? ''}` };
  const path = own[language] ? ['projects', project.name, language] : [language];
  const place = (setting && settings.placeOf(...path)) || script;
  if (use === 'own') return { language, use, place, fetched: [] };
  const named = namedRelease(language, setting ?? 'auto', place);
  try {
    return { language, use, named, place, ...readManifests(language, snapshot, systems.text, named !== undefined) };
  } catch (thrown) {
    // The build may never read that file.
    if (use === 'possible' && thrown instanceof Fault) return { language, use, named, place, fetched: [] };
    throw thrown;
  }
}

const wishes = new WeakMap<Source, LanguageWish[]>();

export function languageWishes(session: Session, source: Source): LanguageWish[] {
  if (!source.systems) return [];
  return remember(wishes, source, () => LANGUAGES.flatMap((language) => wishOf(session, source, language) ?? []));
}

/** The releases that satisfy the project, newest first. There is at least one. */
function acceptable({ language, named, demand, place }: LanguageWish): Release[] {
  const [name, all] = [LANGUAGE_NAMES[language], releasesOf(language)];
  const recent = all.filter((release) => !demand || satisfies(release, demand.version));
  if (named && demand && !recent.includes(named)) {
    const hint = `Raise it to ${recent.at(-1)?.version ?? demand.version}, or remove it.`;
    const message = `This names ${name} ${named.version}, and ${demand.place.file} needs ${demand.version}`;
    throw usageFault('compiler-version', message, { ...place, hint });
  }
  // What rustup is told is a preference, and a rolling release may have caught up.
  const newest = all.slice(0, 1).filter(({ rolling }) => rolling);
  if (recent.length > 0 || newest.length > 0) return named ? [named] : recent.length > 0 ? recent : newest;
  const hint = `Lower it to ${all[0]?.version}, or bring your own ${name} under "downloads" and set "${language}: none" in synobuild.yaml.`;
  const message = `This needs ${name} ${demand?.version}, and the newest that synobuild knows is ${all[0]?.version}`;
  throw usageFault('compiler-version', message, { ...demand?.place, hint });
}

function wayOut({ language, named, demand }: LanguageWish, target: Target): string {
  const name = LANGUAGE_NAMES[language];
  const runs = releasesOf(language).find((release) => !shortfallOf(release, target));
  if (!runs) return `No ${name} that Debian has runs there. Build for a later DSM version, or leave this platform out.`;
  const set = `set "${language}: ${runs.version}" in synobuild.yaml`;
  const isLowEnough = !demand || satisfies(runs, demand.version);
  const change =
    isLowEnough && named
      ? `${set}, or remove that setting`
      : demand?.guess
        ? `to try it, ${set}`
        : 'lower the version here, if the code allows';
  return `${name} ${runs.lastPatch ?? runs.version} would run there: ${change}. Or leave this platform out.`;
}

/** The newest release that satisfies the project and whose programs run on the target, or why there is none. */
export function chooseRelease(wish: LanguageWish, project: string, target: Target): Release | Refusal {
  const { language, named, demand, place } = wish;
  const name = LANGUAGE_NAMES[language];
  const cannot = `${project} cannot be built for ${targetName(target)}`;
  if (!languageTarget(target.compiler.abi)) {
    const reason = language === 'go' ? 'Go has no 32-bit PowerPC' : 'Debian has no Rust library for this PowerPC';
    return { message: `${cannot}: ${reason}`, hint: 'No version would run there. Leave this platform out.', place };
  }
  const releases = acceptable(wish);
  const fitting = releases.find((release) => !shortfallOf(release, target));
  const oldest = releases.at(-1);
  const shortfall = oldest && shortfallOf(oldest, target);
  if (fitting || !shortfall) return fitting as Release;
  const limits = !named && demand && oldest !== releasesOf(language).at(-1) ? demand : undefined;
  const raised = limits && seriesOf(limits.version) !== oldest.version ? `, and so Debian's ${oldest.version}` : '';
  const subject = limits
    ? `${limits.guess ?? 'it needs'} ${name} ${limits.version}${raised}, whose programs need`
    : `programs of ${name} ${oldest.version} need`;
  return {
    message: `${cannot}: ${subject} ${shortfall}`,
    hint: wayOut(wish, target),
    place: limits?.place ?? place,
  };
}

export function isRefusal(choice: Release | Refusal): choice is Refusal {
  return 'message' in choice;
}
