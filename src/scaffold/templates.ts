import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { basename, dirname, join } from 'node:path';
import { formatInfo } from '../package/model/info';
import { writeModel, writePortFile } from '../package/model/package-model';
import { PROVIDERS } from '../providers';
import type { Starter } from '../providers/provider';
import { assetPath } from '../support/assets';
import { compareText } from '../support/order';
import { descriptionsFor, type Description } from './descriptions';

const own = (...names: string[]): string[] => names.map((name) => `src/scaffold/templates/${name}`);

export function starters(): (Starter & { template: string; layer(kind: 'new' | 'build'): string })[] {
  return PROVIDERS.flatMap(({ name, starter }) =>
    starter ? { ...starter, template: name, layer: (kind: string) => `src/providers/${name}/templates/${kind}` } : [],
  );
}

/** Each is these folders, laid over each other and over `common`. */
export function templates(): Record<string, string[]> {
  const provided = starters().map((one) => {
    const shared = own('service', 'listener', ...(one.isForC ? ['c-server'] : []));
    return [one.template, [...shared, one.layer('new'), one.layer('build')]] as const;
  });
  return {
    c: own('service', 'listener', 'c-server', 'c'),
    autotools: own('autotools'),
    ...Object.fromEntries(provided.sort(([a], [b]) => compareText(a, b))),
    script: own('service', 'script'),
    web: own('web'),
    'kernel-module': own('kernel-module'),
  };
}

export function existingLayers(hasService: boolean): string[] {
  return own(...(hasService ? ['service'] : []), 'existing');
}

/** Such a name needs no quoting in a script, a Makefile, JSON or HTML. */
export const TEMPLATE_PROJECT_NAME = /^[A-Za-z][\w-]{0,39}$/;

/** These files are not written. Each takes the place of a line such as "# @info-keys@". */
const FRAGMENTS = ['info-keys', 'install-lines', 'extra-lines'];

/** What stands for @NAME@ and its like. None needs quoting. */
export interface Blanks {
  NAME: string;
  PROGRAM?: string;
  VERSION?: string;
  /** The folder, with its slash, that holds spk/ and icons/. */
  FILES?: string;
  [other: string]: string | undefined;
}

/** The content of each file, by its path in the project. npm would not pack a dot file, so those start with "dot-". */
export function fillTemplate(layers: readonly string[], given: Blanks): Map<string, string> {
  const { NAME, PROGRAM = NAME, VERSION = '1.0.0', FILES = '' } = given;
  const [ID, folders] = [NAME.replaceAll('-', '_'), [...own('common'), ...layers].map((folder) => assetPath(folder))];
  const descriptions = descriptionsFor(NAME, ID);
  const merged = folders.reduce<Description>((all, folder) => ({ ...all, ...descriptions[basename(folder)] }), {});
  const { info = {}, ports, hasService, ...model } = merged;
  const blanks: Blanks = { ...given, ID, PROGRAM, VERSION, FILES, HAS_SERVICE: hasService ? 'yes' : 'no' };
  const texts = new Map([...writeModel(model)].map(([member, text]) => [`spk/${member}`, text]));
  // INFO.sh is a script, so it can ask for the platform.
  texts.set('info-keys', formatInfo({ ...info, arch: info.arch ?? '$(pkg_get_platform)' }));
  if (ports) texts.set('ports.sc', writePortFile(ports));
  for (const layer of folders) {
    for (const path of readdirSync(layer, { recursive: true, encoding: 'utf8' })) {
      if (statSync(join(layer, path)).isFile()) texts.set(path, readFileSync(join(layer, path), 'latin1'));
    }
  }
  const filled = [...texts].flatMap(([path, text]) => {
    const content = text
      .replace(/^# @([a-z-]+)@\n/gm, (_, name: string) => texts.get(name) ?? '')
      .replace(/@([A-Z_]+)@/g, (blank, name: string) => blanks[name] ?? blank);
    const place = path.replace(/^dot-/, '.').replace(/^(?=(spk|icons)[\\/])/, FILES);
    return FRAGMENTS.includes(path) ? [] : [[place, content] as const];
  });
  return new Map(filled);
}

/** Returns the paths that it wrote. */
export function writeFiles(files: ReadonlyMap<string, string>, folder: string): string[] {
  for (const [path, text] of files) {
    mkdirSync(dirname(join(folder, path)), { recursive: true });
    writeFileSync(join(folder, path), text, { encoding: 'latin1', mode: text.startsWith('#!') ? 0o755 : 0o644 });
  }
  return [...files.keys()].map((path) => join(folder, path)).sort();
}
