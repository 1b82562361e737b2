import { copyFileSync } from 'node:fs';
import { join } from 'node:path';
import { loadCatalog } from '../../src/catalog/load';
import { Source } from '../support/package-source';
import { REPOSITORY, Workspace } from '../support/workspace';

test("every target from DSM 5.0 on downloads the example nightly's file for it, or the last before it that it can install", async () => {
  const workspace = Workspace.withExamples();
  copyFileSync(join(REPOSITORY, 'synobuild.yaml'), workspace.path('synobuild.yaml'));
  const { status, packages } = await workspace.json(['nightly', '--runner', 'local']);
  expect(status).toBe(0);
  const [source, { targets }] = [await new Source(workspace).start(), await loadCatalog()];
  const counts = { own: 0, older: 0, none: 0 };
  for (const target of targets.filter(({ dsm }) => dsm >= '5')) {
    const { dsm, platform } = target;
    const built = packages
      .filter((one) => one.platforms.includes(platform) && one.dsm <= dsm && one.dsm < '7' === dsm < '7')
      .sort((a, b) => a.dsm - b.dsm)
      .at(-1);
    expect([dsm, platform, await source.downloadFor(target)]).toEqual([dsm, platform, built?.sha256]);
    counts[!built ? 'none' : built.dsm === dsm ? 'own' : 'older']++;
  }
  expect([counts.own, counts.older > 0, counts.none > 0]).toEqual([68, true, true]);
}, 3_600_000);
