import { parseIni } from '../../../src/support/ini';

test.each([
  ['title="A; b # c"', 'title', 'A; b # c'],
  ['dst.ports = 80/tcp;443/tcp', 'dst.ports', '80/tcp;443/tcp'],
  ['dst.ports="6000:6010/udp"', 'dst.ports', '6000:6010/udp'],
  ["desc='a b'", 'desc', 'a b'],
  ['pkg_name: other', 'pkg_name', 'other'],
  ['pkg_min_ver=1.10', 'pkg_min_ver', '1.10'],
  ['port_forward=true', 'port_forward', 'true'],
  ['path=a\\\\b', 'path', 'a\\\\b'],
  ['empty=', 'empty', ''],
])('%s', (text, key, value) => {
  expect([...parseIni(`[a]\n${text}`).sections[0].values]).toEqual([[key, { value, line: 2 }]]);
});

test('dotted and repeated sections stay as they are, and stray lines are named', () => {
  const { sections, strays } = parseIni('early=1\n[lib-1.0]\n; note\nword\n=1\n\n[lib-1.0]\n');
  expect([sections.map(({ name, line }) => `${name}:${line}`), strays]).toEqual([
    ['lib-1.0:2', 'lib-1.0:7'],
    [1, 4, 5],
  ]);
});
