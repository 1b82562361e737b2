import { join, posix } from 'node:path';
import { parse, TomlError } from 'smol-toml';
import type { Language } from '../catalog/languages';
import { compareVersions } from '../collections/order';
import { usageFault, type Place } from '../diagnostics/diagnostic';
import { readProjectText } from './project-files';
import type { Snapshot } from './snapshot';

export type Table = Record<string, unknown>;

/** The oldest compiler that a file allows. */
export interface Demand {
  version: string;
  place: Place;
  /** The start of a sentence, where the file only suggests it. A version in the settings then overrides it. */
  guess?: string;
}

/** What a project's go.mod or Cargo.toml files say. */
export interface Manifests {
  demand?: Demand;
  /** The folders whose modules or crates are to be fetched. */
  fetched: string[];
  /** A Cargo.toml that has dependencies and no lock. */
  unlocked?: string;
}

export const MANIFEST_FILES: Record<Language, RegExp> = {
  go: /(^|\/)go\.(mod|sum|work|work\.sum)$/,
  rust: /(^|\/)(Cargo\.(toml|lock)|\.cargo\/config(\.toml)?)$/,
};
const NOT_BUILT = /(^|\/)(vendor|testdata|node_modules|target|[_.][^/]*)\//;
const EDITIONS: Record<string, string> = { 2021: '1.56', 2024: '1.85' };

export function tableAt(value: unknown, ...path: string[]): Table {
  const found = path.reduce((table, name) => (table as Table | undefined)?.[name], value);
  return typeof found === 'object' && found !== null ? (found as Table) : {};
}

export function parseToml(text: string, file: string): Table {
  try {
    return parse(text, { integersAsBigInt: 'asNeeded' });
  } catch (thrown) {
    if (!(thrown instanceof TomlError)) throw thrown;
    const reason = thrown.message.split('\n')[0]?.replace(/^Invalid TOML document: /, '');
    const hint = file.endsWith('.lock') ? 'Restore it, or write it anew with: cargo generate-lockfile' : 'Correct it.';
    throw usageFault('manifest', `This is not valid TOML: ${reason}`, { file, line: thrown.line, hint });
  }
}

class ManifestReader {
  readonly #paths: Set<string>;
  readonly demands: Demand[] = [];

  constructor(
    private readonly snapshot: Snapshot,
    private readonly scripts: string,
  ) {
    this.#paths = new Set(snapshot.entries.flatMap(({ path, type }) => (type === 'directory' ? [] : path)));
  }

  has(folder: string, name: string): boolean {
    return this.#paths.has(posix.join(folder, name));
  }

  fileOf(folder: string, name: string): string {
    return join(this.snapshot.folder, folder, name);
  }

  text(folder: string, name: string): string {
    return (this.has(folder, name) && readProjectText(this.snapshot.folder, posix.join(folder, name))) || '';
  }

  toml(folder: string, name: string): Table {
    return parseToml(this.text(folder, name), this.fileOf(folder, name));
  }

  /** Those that no other encloses, and those that the scripts name. The rest are examples, tools and members. */
  roots(...names: string[]): string[] {
    const all = [...this.#paths].filter((path) => names.includes(posix.basename(path)) && !NOT_BUILT.test(path));
    const folders = [...new Set(all.map((path) => posix.dirname(path)))];
    const words = new Set(
      this.scripts.match(/[\w./+-]+/g)?.map((word) => word.replace(/^\.\/|\/(Cargo\.toml)?$/g, '')),
    );
    const isNamed = (folder: string): boolean => words.has(folder);
    const isEnclosed = (folder: string): boolean =>
      folders.some((other) => other !== folder && (other === '.' || folder.startsWith(`${other}/`)));
    const outermost = folders.filter((folder) => !isEnclosed(folder));
    const named = folders.filter(isNamed);
    return named.length > 0 && !folders.includes('.') ? named : [...new Set([...outermost, ...named])];
  }

  /** Notes what the first group of `pattern` asks for. */
  demand(
    folder: string,
    name: string,
    pattern: RegExp,
    { as, guess }: { as?: Record<string, string>; guess?: string } = {},
  ): boolean {
    const text = this.text(folder, name);
    const match = pattern.exec(text);
    const version = match?.[1] && (as ? as[match[1]] : match[1]);
    if (!match || !version) return false;
    const place = { file: this.fileOf(folder, name), line: text.slice(0, match.index).split('\n').length };
    this.demands.push({ version, place, guess });
    return true;
  }
}

function readGo(reader: ManifestReader): Manifests {
  const fetched = reader.roots('go.mod', 'go.work').filter((folder) => {
    for (const name of ['go.mod', 'go.work']) reader.demand(folder, name, /^[ \t]*go[ \t]+(1\.\d+(?:\.[1-9]\d*)?)/m);
    if (reader.has(folder, 'vendor/modules.txt')) return false;
    return reader.has(folder, 'go.work') || reader.text(folder, 'go.sum').trim() !== '';
  });
  return { fetched };
}

function isVendored(reader: ManifestReader, folder: string): boolean {
  const own = ['config', 'config.toml'].flatMap((name) =>
    Object.values(tableAt(reader.toml(folder, `.cargo/${name}`), 'source')),
  );
  const isLocal = own.some((source) => ['directory', 'local-registry'].some((key) => key in tableAt(source)));
  return isLocal || (folder !== '.' && isVendored(reader, posix.dirname(folder)));
}

function hasRemoteDependencies(manifest: Table): boolean {
  return [tableAt(manifest, 'dependencies'), tableAt(manifest, 'workspace', 'dependencies')]
    .flatMap((table) => Object.values(table))
    .some((dependency) => !('path' in tableAt(dependency) || 'workspace' in tableAt(dependency)));
}

function readRust(reader: ManifestReader): Manifests {
  let unlocked: string | undefined;
  const roots = reader.roots('Cargo.toml');
  const fetched = roots.filter((folder) => {
    const manifest = reader.toml(folder, 'Cargo.toml');
    const isStated = reader.demand(folder, 'Cargo.toml', /^[ \t]*(?:\w+\.)*rust-version\s*=\s*["'](1\.\d+)/m);
    reader.demand(folder, 'Cargo.toml', /^[ \t]*(?:\w+\.)*edition\s*=\s*["'](\d+)/m, { as: EDITIONS });
    for (const name of isStated ? [] : ['rust-toolchain', 'rust-toolchain.toml'])
      reader.demand(folder, name, /^(?:[ \t]*channel\s*=\s*["'])?(1\.\d+)/m, { guess: 'it tells rustup to take' });
    const isRemote = /^source\s*=/m.test(reader.text(folder, 'Cargo.lock'));
    if (isRemote) reader.toml(folder, 'Cargo.lock');
    if (isRemote && !isStated) {
      const guess = 'its crates were chosen for at least';
      reader.demand(folder, 'Cargo.lock', /^version\s*=\s*(4)\b/m, { as: { 4: '1.78' }, guess });
    }
    reader.demand(folder, 'Cargo.lock', /^source\s*=\s*"(sparse)\+/m, { as: { sparse: '1.68' } });
    if (isVendored(reader, folder)) return false;
    const isMember = roots.some((other) => other !== folder && (other === '.' || folder.startsWith(`${other}/`)));
    if (!reader.has(folder, 'Cargo.lock') && !isMember && hasRemoteDependencies(manifest))
      unlocked ??= reader.fileOf(folder, 'Cargo.toml');
    return isRemote;
  });
  return { fetched, unlocked };
}

/** `scripts` is the text of the scripts that build the project. */
export function readManifests(language: Language, snapshot: Snapshot, scripts: string, isNamed: boolean): Manifests {
  const reader = new ManifestReader(snapshot, scripts);
  const found = language === 'go' ? readGo(reader) : readRust(reader);
  const demands = reader.demands.filter(({ guess }) => !(guess && isNamed));
  return { ...found, demand: demands.sort((a, b) => compareVersions(b.version, a.version))[0] };
}
