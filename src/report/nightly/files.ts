import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { MANIFEST, type MatrixRecord } from '../../operations/nightly-record';
import { sweepDrafts, writeThroughDraft } from '../../store/draft';
import { htmlReport } from './html';
import { junitXml } from './junit';
import { markdownSummary } from './markdown';

export async function writeReports(record: MatrixRecord, folder: string): Promise<void> {
  const files = {
    'report.html': htmlReport(record),
    'summary.md': markdownSummary(record),
    'junit.xml': junitXml(record),
    [MANIFEST]: `${JSON.stringify(record, null, 2)}\n`,
  };
  sweepDrafts(folder);
  for (const [name, content] of Object.entries(files)) {
    await writeThroughDraft(join(folder, name), (draft) => writeFileSync(draft, content));
  }
}
