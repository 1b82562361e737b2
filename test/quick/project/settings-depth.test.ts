import { parseSettings } from '../../../src/project/settings-schema';

const lines = (count, line) => Array.from({ length: count }, (_, index) => line(index)).join('\n');

test.each([
  ['brackets', `jobs: 1\nenv: ${'['.repeat(200_000)}`, 2],
  ['braces', `env: ${'{a: '.repeat(20_000)}${'}'.repeat(20_000)}`, 1],
  ['dashes', `env:\n${'- '.repeat(20_000)}a`, 2],
  ['indentation', lines(3000, (index) => `${'\t'.repeat(index)}a:`), 52],
  ['aliases', `a0: &a0 x\n${lines(900, (index) => `a${index + 1}: &a${index + 1} [*a${index}]`)}`, 100],
])('settings that are nested deeply by %s are refused', (_, text, line) => {
  const refusal = {
    exitCode: 2,
    diagnostics: [expect.objectContaining({ line, message: expect.stringMatching(/more than \d+ levels/) })],
  };
  expect(() => parseSettings(text, 'synobuild.yaml')).toThrow(expect.objectContaining(refusal));
});
