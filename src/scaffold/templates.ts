import { mkdirSync, readdirSync, readFileSync, statSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { assetPath } from '../system/assets';

/** Each is these folders of templates/, laid over each other and over `common`. */
export const TEMPLATES = {
  c: ['service', 'c'],
  autotools: ['tool', 'autotools'],
  cmake: ['tool', 'cmake'],
  script: ['service', 'script'],
  web: ['web'],
  'kernel-module': ['kernel-module'],
};

export type TemplateName = keyof typeof TEMPLATES;

/** Such a name needs no quoting in a script, a Makefile, JSON or HTML. */
export const TEMPLATE_PROJECT_NAME = /^[A-Za-z][\w-]{0,39}$/;

/** The lines that a template adds to INFO.sh. */
const KEYS = 'info-keys';

/** Returns the paths that it wrote. */
export function writeTemplate(template: TemplateName, name: string, folder: string): string[] {
  const files = new Map<string, string>();
  for (const layer of ['common', ...TEMPLATES[template]].map((part) => assetPath('src/scaffold/templates', part))) {
    for (const path of readdirSync(layer, { recursive: true, encoding: 'utf8' })) {
      if (statSync(join(layer, path)).isFile()) files.set(join(folder, path), join(layer, path));
    }
  }
  const keys = readFileSync(files.get(join(folder, KEYS)) ?? '', 'latin1');
  files.delete(join(folder, KEYS));
  for (const [path, original] of files) {
    const text = readFileSync(original, 'latin1')
      .replace('# @KEYS@\n', () => keys)
      .replaceAll('@NAME@', name)
      .replaceAll('@ID@', name.replaceAll('-', '_'));
    mkdirSync(dirname(path), { recursive: true });
    writeFileSync(path, text, { encoding: 'latin1', mode: text.startsWith('#!') ? 0o755 : 0o644 });
  }
  return [...files.keys()].sort();
}
