import fc from 'fast-check';
import { comparePackageVersions } from '../../../src/package/version';

test('versions go by the numbers of the feature, and then by the build', () => {
  const rising = [
    ...['0.9-900', '1', '1.0-1', '1.0-0002', '1.0-10', '1.0-20260101120000000001', '1.0-20260101120000000002'],
    ...[
      '1.0.1-1',
      '1.8.0_111',
      '1.8.0_121',
      '1.9-30',
      '1.10-1',
      '1.10.0.3480473',
      '2.0rc1-5',
      '2.0rc2-1',
      '2.0rc10-1',
      '2.0-beta-9',
      '2.0-1',
      '2.0a-1',
      '10.0-1',
    ],
  ];
  expect(rising.toReversed().sort(comparePackageVersions)).toEqual(rising);
  expect([comparePackageVersions('1.0-1', '1.0.0-001'), comparePackageVersions('1.0', '1-0')]).toEqual([0, 0]);
});

test('any three texts have one order', () => {
  const version = fc.stringMatching(/^[012a~._-]{0,6}$/);
  fc.assert(
    fc.property(fc.tuple(version, version, version), (three) => {
      const [a, b, c] = three.sort(comparePackageVersions);
      const pairs = [comparePackageVersions(a, b), comparePackageVersions(b, c), comparePackageVersions(a, c)];
      return pairs.every((order) => order <= 0) && comparePackageVersions(c, a) >= 0;
    }),
    { numRuns: 3000 },
  );
});
