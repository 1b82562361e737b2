import { mkdirSync } from 'node:fs';
import { join } from 'node:path';
import { treeMembers } from '../../src/archive/tar';
import { openLocalRunner } from '../../src/runner/local/local-runner';
import { writeLayer, writePathList } from '../../src/store/layer';
import { Store } from '../../src/store/store';
import { seedBase, seededStore, tempFolder } from '../support/workspace';

test('the local runner stacks the 4,000 layers of 2,000 dependencies, each over the one before', async () => {
  const [store, area, outside] = [new Store(seededStore()), tempFolder(), tempFolder()];
  const special = {
    1: [
      { path: 'work/replaced/old', content: '' },
      { path: 'work/way', link: outside },
    ],
    2: [
      { path: 'work/replaced', content: 'a file' },
      { path: 'work/way/in', content: '' },
    ],
    3000: [{ path: 'work/replaced/new', content: '' }],
  };
  const layers = [];
  for (let index = 0; index < 4000; index++) {
    const folder = join(area, String(index));
    mkdirSync(folder);
    const files = [
      { path: `work/own/${index}`, content: '' },
      { path: 'work/last', content: `${index}\n` },
    ];
    await writeLayer(folder, treeMembers([...files, ...(special[index] ?? [])]));
    // Some delete from their own group, some from another, and one from the root.
    if (index % 2 === 1)
      writePathList(join(folder, 'deleted'), [index === 1 ? 'usr/bin/zip' : `work/own/${(index - 1) / 2}`]);
    layers.push({ key: `many-${process.pid}-${index}`, folder });
  }
  let text = '';
  await (
    await openLocalRunner(store)
  ).run({
    root: seedBase(),
    files: [],
    layers,
    command: [
      'bash',
      '-c',
      'cd /work; cat last; ls own | wc -l; ls own | sort -n | head -2; ls replaced way; type -p zip',
    ],
    network: false,
    onOutput: (chunk) => void (text += chunk),
    signal: new AbortController().signal,
  });
  expect(text).toBe('3999\n2001\n0\n2000\nreplaced:\nnew\n\nway:\nin\n');
});
