import { loadCatalog } from '../../catalog/load';
import type { PackageContents } from '../../spk/contents';
import { refusingBroken } from '../../spk/package-file';

export async function inspectFile(path: string): Promise<PackageContents> {
  const [{ inspectPackage }, catalog] = [await import('../../spk/inspect'), await loadCatalog()];
  return refusingBroken(path, () => inspectPackage(path, catalog));
}
