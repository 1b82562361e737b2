import { loadCatalog } from '../../catalog/load';
import type { PackageContents } from '../../package/contents';
import { refusingBroken } from '../../package/package-file';

export async function inspectFile(path: string): Promise<PackageContents> {
  const [{ inspectPackage }, catalog] = [await import('../../package/inspect'), await loadCatalog()];
  return refusingBroken(path, () => inspectPackage(path, catalog));
}
