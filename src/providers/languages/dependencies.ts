// The part that holds a project's locked dependencies. They are fetched outside its steps, which never see the user's logins.
import { posix } from 'node:path';
import { usageFault, type Fault } from '../../diagnostics/diagnostic';
import { privatePath } from '../../plan/contract';
import type { Source } from '../../plan/steps';
import type { SourceEntry } from '../../project/snapshot';
import { shownPath, textOf } from '../../project/snapshot-files';
import { DOWNLOAD_CACHE } from '../../store/compiler-caches';
import { digestOf } from '../../support/digest';
import type { TreeEntry } from '../../support/file-tree';
import { jobPart } from '../../toolchains/job-part';
import { baseWith } from '../../toolchains/open/large-tools';
import { recipe, RECIPES } from '../../toolchains/open/recipes';
import type { Part } from '../../toolchains/part';
import { accessFiles } from './access';
import type { Dependencies, Language } from './language';

const TREE = privatePath('tree');

interface Fetch {
  language: Language;
  compiler: Part;
  /** The project itself, and then those whose folders its manifests may name. */
  sources: [Source, ...Source[]];
  /** The project's own folders to fetch for. */
  folders: string[];
  /** The user's variables. */
  passed: Record<string, string>;
}

function filesMatching(pattern: RegExp | undefined, { snapshot }: Source): SourceEntry[] {
  return snapshot.entries.filter(({ type, path }) => type !== 'directory' && pattern?.test(path));
}

function treeOf({ files, stubs, filter }: Dependencies, source: Source): TreeEntry[] {
  const [{ name }, { snapshot }] = [source.project, source];
  const place = (path: string): string => posix.join(TREE, 'source', name, path);
  const manifests = filesMatching(files, source).map((entry) => {
    const text = textOf(snapshot, entry) ?? '';
    return { path: place(entry.path), content: filter?.(text, shownPath(snapshot, entry.path)) ?? text };
  });
  return [...manifests, ...filesMatching(stubs, source).map(({ path }) => ({ path: place(path), content: '' }))];
}

function refusalOf(
  { language, sources: [{ project: own, snapshot }], folders }: Fetch,
  [kind, ...words]: string[],
): Fault {
  const { manifest, lock, mend, login } = language.dependencies;
  const said = words.join(' ');
  const placeOf = (one: string): string => `${posix.join('source', own.name, one)} `;
  const folder = folders.find((one) => said.startsWith(placeOf(one))) ?? '.';
  const detail = said.slice(placeOf(folder).length).replaceAll(`/${TREE}/source/${own.name}/`, '').replace(/\s+/g, ' ');
  const fileOf = (name: string): string => shownPath(snapshot, posix.join(folder, name));
  if (kind === 'login')
    return usageFault('module-login', `A registry wants a login: ${detail}`, { file: fileOf(lock), hint: login });
  if (kind === 'checksum') {
    const hint = 'Either this file or what the server has was changed. Do not trust the download until you know which.';
    return usageFault('module-checksum', `The download of ${detail} does not have the hash that is here`, {
      file: fileOf(lock),
      hint,
    });
  }
  return usageFault('manifest', `${manifest} or ${lock} is not in order: ${detail}`, {
    file: fileOf(manifest),
    line: Number(new RegExp(`${manifest}:(\\d+)`).exec(detail)?.[1]) || undefined,
    hint: `Correct it, or run: ${mend}`,
  });
}

/** Known by the manifests alone. The lock fixes every byte, whichever server and compiler fetch them. */
export function dependenciesPart(fetch: Fetch): Part {
  const { language, compiler, sources, folders } = fetch;
  const [{ dependencies }, { name }] = [language, sources[0].project];
  const script = `${language.name}/dependencies.sh`;
  const { files, digest } = recipe(script, 'languages/access.sh');
  const manifests = sources.map((source) => [source.project.name, filesMatching(dependencies.files, source)]);
  const title = `${dependencies.noun} for ${name}`;
  const hint = `Check the network. ${dependencies.access}`;
  return jobPart({
    key: digestOf([digest, folders, manifests.filter(([, entries]) => entries?.length)]),
    title,
    downloads: true,
    below: [...baseWith('git'), compiler],
    hostNetwork: true,
    cache: DOWNLOAD_CACHE,
    command: [`/${RECIPES}/${script}`, ...folders.map((folder) => posix.join('source', name, folder))],
    files: () => [
      ...files,
      ...accessFiles(dependencies.variables, fetch.passed, dependencies.userFiles()),
      ...sources.flatMap((source) => treeOf(dependencies, source)),
    ],
    failure: { code: 'deploy-modules', message: `Fetching the ${title} failed`, hint },
    refusal: (words) => refusalOf(fetch, words),
  });
}
