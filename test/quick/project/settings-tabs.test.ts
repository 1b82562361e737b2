import { decodeText } from '../../../src/support/text';
import { parseSettings } from '../../../src/project/settings-schema';

function read(settings) {
  try {
    parseSettings(decodeText(Buffer.from(settings)), 'synobuild.yaml');
    return { status: 0, diagnostics: [] };
  } catch ({ exitCode, diagnostics }) {
    return { status: exitCode, diagnostics };
  }
}

test.each([
  [
    'bad syntax',
    'lint:\n    mode: fail\n\tignore: [icon-size]\n',
    'Line 3 is indented with a tab and line 2 with spaces',
  ],
  [
    'a key at another depth',
    'projects:\n  app:\n\tshare: true\n',
    'Line 3 is indented with a tab and line 2 with spaces',
  ],
  ['one item for two', 'env:\r\n\t- A=1\r\n    - B=2\r\n', 'Line 2 is indented with a tab and line 3 with spaces'],
  [
    'a line too deep',
    'lint:\n\tmode: fail\n\t ignore: [icon-size]\n',
    'Line 2 is indented with a tab and line 3 with spaces',
  ],
])('a mix of tabs and spaces that gives %s is named', (_, settings, hint) => {
  const { status, diagnostics } = read(settings);
  expect([status, diagnostics[0].hint]).toEqual([2, expect.stringContaining(hint)]);
});

test('a mix that lines up is read, and is not blamed for other faults', () => {
  const mixed = 'lint:\n  mode: fail\n\tignore: [icon-size]\n';
  expect(read(mixed)).toMatchObject({ status: 0, diagnostics: [] });
  expect(read(`${mixed}jobs: many\n`).diagnostics).toMatchObject([{ line: 4, hint: 'Correct the value.' }]);
});
