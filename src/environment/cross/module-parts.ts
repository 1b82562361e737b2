import { join, posix } from 'node:path';
import type { Language } from '../../catalog/languages';
import type { TreeEntry } from '../../collections/file-tree';
import { usageFault, type Fault } from '../../diagnostics/diagnostic';
import { PRIVATE_FOLDER } from '../../runner/runner';
import { DOWNLOAD_CACHE } from '../../store/compiler-caches';
import { digestOf } from '../../system/digest';
import { MANIFEST_FILES } from '../../workspace/manifests';
import { readProjectText } from '../../workspace/project-files';
import type { Snapshot } from '../../workspace/snapshot';
import { jobPart } from '../job-part';
import { basePart } from '../open/base';
import { recipe, RECIPES } from '../open/recipes';
import type { Part } from '../part';
import { addressesIn, fetchAccess } from './fetch-access';

const TREE = `${PRIVATE_FOLDER}/tree`;

const KINDS = {
  go: {
    script: 'modules/go.sh',
    what: 'modules',
    manifest: 'go.mod',
    lock: 'go.sum',
    mend: 'go mod tidy',
    access: 'GOPROXY, GOPRIVATE and ~/.netrc apply. "go mod vendor" makes a project that needs no network.',
  },
  rust: {
    script: 'modules/cargo.sh',
    what: 'crates',
    manifest: 'Cargo.toml',
    lock: 'Cargo.lock',
    mend: 'cargo update --workspace',
    access:
      'The sources and registries of ~/.cargo/config.toml apply. "cargo vendor" makes a project that needs no network.',
  },
};

export interface Fetch {
  language: Language;
  compiler: Part;
  /** The project itself, and then those whose folders its manifests may name. */
  projects: [ProjectFiles, ...ProjectFiles[]];
  /** The project's own folders to fetch for. */
  folders: string[];
  /** The user's variables. */
  passed: Record<string, string>;
}

export interface ProjectFiles {
  name: string;
  snapshot: Snapshot;
}

function manifestsOf(language: Language, { snapshot }: ProjectFiles): Snapshot['entries'] {
  return snapshot.entries.filter(({ type, path }) => type !== 'directory' && MANIFEST_FILES[language].test(path));
}

/** Cargo wants each target's source to exist, but does not read it. */
function treeOf(language: Language, project: ProjectFiles): TreeEntry[] {
  const { folder, entries } = project.snapshot;
  const place = (path: string): string => posix.join(TREE, 'source', project.name, path);
  const manifests = manifestsOf(language, project).map(({ path }) => {
    const text = readProjectText(folder, path) ?? '';
    return { path: place(path), content: /config(\.toml)?$/.test(path) ? addressesIn(text, join(folder, path)) : text };
  });
  const stubs =
    language === 'rust' ? entries.filter(({ type, path }) => type !== 'directory' && path.endsWith('.rs')) : [];
  return [...manifests, ...stubs.map(({ path }) => ({ path: place(path), content: '' }))];
}

function refusalOf({ language, projects: [own], folders }: Fetch, [kind, ...words]: string[]): Fault {
  const { manifest, lock, mend } = KINDS[language];
  const said = words.join(' ');
  const placeOf = (one: string): string => `${posix.join('source', own.name, one)} `;
  const folder = folders.find((one) => said.startsWith(placeOf(one))) ?? '.';
  const detail = said.slice(placeOf(folder).length).replaceAll(`/${TREE}/source/${own.name}/`, '').replace(/\s+/g, ' ');
  const fileOf = (name: string): string => join(own.snapshot.folder, folder, name);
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
export function modulesPart(fetch: Fetch): Part {
  const { language, compiler, projects, folders, passed } = fetch;
  const { script, what, access } = KINDS[language];
  const { files, digest } = recipe(script, 'modules/access.sh');
  const manifests = projects.flatMap((project) => manifestsOf(language, project).map((entry) => [project.name, entry]));
  const title = `${what} for ${projects[0].name}`;
  return jobPart({
    key: digestOf([digest, folders, manifests]),
    title,
    downloads: true,
    below: [basePart(), compiler],
    hostNetwork: true,
    cache: DOWNLOAD_CACHE,
    command: [`/${RECIPES}/${script}`, ...folders.map((folder) => posix.join('source', projects[0].name, folder))],
    files: () => [
      ...files,
      ...fetchAccess(language, passed, `${RECIPES}/modules`),
      ...projects.flatMap((project) => treeOf(language, project)),
    ],
    failure: { code: 'deploy-modules', message: `Fetching the ${title} failed`, hint: `Check the network. ${access}` },
    refusal: (words) => refusalOf(fetch, words),
  });
}
