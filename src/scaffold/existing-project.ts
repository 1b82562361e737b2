import { spawnSync } from 'node:child_process';
import { existsSync, lstatSync } from 'node:fs';
import { basename, join } from 'node:path';
import { usageFault } from '../diagnostics/diagnostic';
import { listFolder } from '../store/store';
import { CONF, isFolder, startFolder } from '../workspace/locate';
import { readProjectText } from '../workspace/project-files';
import { fillTemplate, writeFiles, type TemplateName } from './templates';

const NUMBERS = String.raw`(\d{1,6}(?:\.\d{1,6}){0,3})`;

/** The first that a folder has is taken. CMake and Meson come first, as they may drive Cargo or Go. */
const SYSTEMS = [
  {
    template: 'meson',
    manifest: 'meson.build',
    name: /^\s*project\s*\(\s*'([^']+)'/m,
    version: new RegExp(String.raw`^\s*project\s*\([^)]*?\bversion\s*:\s*'${NUMBERS}`, 'm'),
  },
  {
    template: 'cmake',
    manifest: 'CMakeLists.txt',
    name: /^\s*project\s*\(\s*"?([\w.+-]+)/im,
    version: new RegExp(String.raw`^\s*project\s*\([^)]*?\bVERSION\s+"?${NUMBERS}`, 'im'),
  },
  {
    template: 'rust',
    manifest: 'Cargo.toml',
    name: /^\s*\[package\](?:\n(?!\s*\[).*)*?\n\s*name\s*=\s*["']([^"']+)/m,
    version: new RegExp(
      String.raw`^\s*\[(?:workspace\.)?package\](?:\n(?!\s*\[).*)*?\n\s*version\s*=\s*["']${NUMBERS}`,
      'm',
    ),
  },
  { template: 'go', manifest: 'go.mod', name: /^\s*module\s+"?(?:\S*?\/)??([^/\s"]+)(?:\/v\d+)?"?(?:\s|$)/m },
];

export interface Packaging {
  folder: string;
  files: string[];
  /** The one that the packaging builds with. */
  manifest: string;
}

function packageName(...candidates: (string | undefined)[]): string {
  const usable = candidates.map((name = '') => /[A-Za-z][\w-]{0,39}/.exec(name.replace(/[. ]/g, '-'))?.[0]);
  return usable.find(Boolean) ?? 'package';
}

/** For a manifest that states none: from the folder's name, or else the last tag. */
function likelyVersion(folder: string): string | undefined {
  const tag = (): string =>
    spawnSync('git', ['describe', '--tags', '--abbrev=0'], { cwd: folder, encoding: 'utf8' }).stdout ?? '';
  const dotted = /\d{1,6}(\.\d{1,6}){1,3}/;
  return dotted.exec(basename(folder))?.[0] ?? (existsSync(join(folder, '.git')) ? dotted.exec(tag())?.[0] : undefined);
}

/** Where a Go project keeps its programs. "./..." would also take its examples. */
function goPackages(folder: string): string {
  const isProgram = (name: string): boolean => {
    const text = /(?<!_test)\.go$/.test(name) && !isFolder(join(folder, name)) ? readProjectText(folder, name) : '';
    return /^package main\b/m.test(text ?? '') && !/^\/\/ ?(go:|\+)build ignore/m.test(text ?? '');
  };
  const found = [listFolder(folder).some(isProgram) && '.', isFolder(join(folder, 'cmd')) && './cmd/...'];
  return found.filter(Boolean).join(' ') || './...';
}

/** Adds what makes a package of the project in `from`, and changes none of its files. */
export function addPackaging(
  from: string,
  { template, service }: { template?: TemplateName; service?: string },
): Packaging {
  const folder = startFolder(from);
  const present = SYSTEMS.filter(({ manifest }) => existsSync(join(folder, manifest)));
  const system = present.find((one) => !template || one.template === template);
  if (!system) {
    const wanted = SYSTEMS.filter((one) => one.template === template);
    const names = (wanted.length > 0 ? wanted : SYSTEMS).map(({ manifest }) => manifest).join(', ');
    throw usageFault('usage', 'init needs to know what to lay out', {
      hint: `Name a new project, or pass --toolkit. To package a project that you have, run it in the folder with its ${names.replace(/, (?!.*,)/, ' or ')}.`,
    });
  }
  if (service !== undefined && !/^\w[\w.+-]*$/.test(service)) {
    const hint = 'Give the name of one of the programs that the project builds, without a folder or arguments.';
    throw usageFault('bad-name', `"${service}" cannot name a program`, { hint });
  }
  const text = readProjectText(folder, system.manifest) ?? '';
  const files = fillTemplate([...(service ? ['service'] : []), 'existing', `${system.template}-build`], {
    NAME: packageName(system.name.exec(text)?.[1], basename(folder)),
    VERSION: system.version?.exec(text)?.[1] ?? likelyVersion(folder),
    PROGRAM: service,
    HAS_SERVICE: service ? 'yes' : 'no',
    FILES: `${CONF}/`,
    GO_PACKAGES: system.template === 'go' ? goPackages(folder) : undefined,
  });
  const isThere = (path: string): boolean => lstatSync(join(folder, path), { throwIfNoEntry: false }) !== undefined;
  const taken = [CONF, 'INFO.sh'].find(isThere);
  if (taken) {
    const hint = `To build it, run: synobuild -p all. To start again, remove ${CONF}/ and INFO.sh.`;
    throw usageFault('exists', `${join(folder, taken)} is already there`, { hint });
  }
  if (isThere('.synobuildignore')) files.delete('.synobuildignore');
  return { folder, files: writeFiles(files, folder), manifest: system.manifest };
}
