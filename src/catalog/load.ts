import { existsSync, readFileSync } from 'node:fs';
import { assetPath, assetTree } from '../core/assets';
import { digestOf } from '../core/digest';
import { compileCatalog } from './compile';
import type { Catalog } from './target';

export function catalogFiles(): Map<string, string> {
  return new Map(assetTree('platforms', 'platforms').map((entry) => [entry.path, entry.content ?? '']));
}

/** The content of dist/catalog.json. */
export async function precompileCatalog(): Promise<string> {
  const files = catalogFiles();
  return JSON.stringify({ digest: digestOf([...files]), catalog: await compileCatalog(files) });
}

/** Takes the precompiled catalog, unless someone has edited platforms/ since. */
export async function loadCatalog(): Promise<Catalog> {
  const files = catalogFiles();
  const path = assetPath('dist', 'catalog.json');
  if (existsSync(path)) {
    const saved = JSON.parse(readFileSync(path, 'utf8')) as { digest: string; catalog: Catalog };
    if (saved.digest === digestOf([...files])) return saved.catalog;
  }
  return compileCatalog(files);
}
