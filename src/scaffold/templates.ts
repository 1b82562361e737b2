import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { assetPath } from '../system/assets';

/** Each is these folders of templates/, laid over each other and over `common`. */
export const TEMPLATES = {
  c: ['service', 'listener', 'c-server', 'c'],
  autotools: ['autotools'],
  cmake: ['service', 'listener', 'c-server', 'cmake', 'cmake-build'],
  meson: ['service', 'listener', 'c-server', 'meson', 'meson-build'],
  go: ['service', 'listener', 'go', 'go-build'],
  rust: ['service', 'listener', 'rust', 'rust-build'],
  script: ['service', 'script'],
  web: ['web'],
  'kernel-module': ['kernel-module'],
};

export type TemplateName = keyof typeof TEMPLATES;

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
  GO_PACKAGES?: string;
  HAS_SERVICE?: string;
}

/** The content of each file, by its path in the project. npm would not pack a dot file, so those start with "dot-". */
export function fillTemplate(layers: readonly string[], given: Blanks): Map<string, string> {
  const { NAME, PROGRAM = NAME, VERSION = '1.0.0', FILES = '', GO_PACKAGES = '.', HAS_SERVICE = '' } = given;
  const blanks: Record<string, string> = {
    NAME,
    ID: NAME.replaceAll('-', '_'),
    PROGRAM,
    VERSION,
    FILES,
    GO_PACKAGES,
    HAS_SERVICE,
  };
  const texts = new Map<string, string>();
  for (const layer of ['common', ...layers].map((part) => assetPath('src/scaffold/templates', part))) {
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
