import { readFileSync } from 'node:fs';
import { join } from 'node:path';
import { InlineResult } from '../../../src/runner/docker/results';
import { tempFolder } from '../../support/workspace';

test.each([1, 2, 7, 30, 1000])('a result is told from the output before it, in chunks of %i', (size) => {
  const [inline, into] = [new InlineResult(), tempFolder()];
  const said = `a < b ${inline.mark.slice(0, 9)} <`;
  const bytes = Buffer.from(`${said}${inline.mark}5 2\nfi<esd\0`);
  let [output, wholeAt] = ['', undefined];
  for (let at = 0; at < bytes.length; at += size) {
    output += inline.sift(bytes.subarray(at, at + size));
    if (inline.keepIfWhole(into)) wholeAt ??= Math.min(at + size, bytes.length);
  }
  const kept = ['files.tar', 'deleted'].map((name) => readFileSync(join(into, name), 'utf8'));
  expect([output, wholeAt, kept]).toEqual([said, bytes.length, ['fi<es', 'd\0']]);
});

test('output that ends like the start of a mark is not lost', () => {
  const inline = new InlineResult();
  expect(`${inline.sift(Buffer.from('a <'))}|${inline.rest}`).toBe('a |<');
});
