import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { afterOutcome } from '../../../src/run/attempts';
import { tempFolder } from '../../support/workspace';

const FOREIGN = './helper: cannot execute binary file';
const OFFLINE = 'curl: (6) Could not resolve host: example.com';
const NO_HEADER = "make: *** No rule to make target '/opt/synobuild/on-demand/gcc/usr/include/c++/12/map'";
const AIMED = { countsOnDefaults: false, helperTools: ['CMake'] };

test.each([
  [OFFLINE, undefined, { retriesLeft: 1 }, 'retry'],
  [OFFLINE, undefined, {}, undefined],
  ['a.c:1: error: oops', AIMED, { retriesLeft: 1 }, undefined],
  [NO_HEADER, undefined, { absent: ['git', 'gcc'] }, 'missing-part'],
  [NO_HEADER, undefined, { absent: ['git'] }, undefined],
  [FOREIGN, AIMED, {}, 'native-helper'],
  [FOREIGN, AIMED, { isPlain: true }, undefined],
  [FOREIGN, { ...AIMED, countsOnDefaults: true }, {}, undefined],
  [FOREIGN, { ...AIMED, helperTools: [] }, {}, undefined],
])('after "%s" with the launchers %j and %j, the next attempt is for: %s', (line, launchers, earlier, reason) => {
  const log = join(tempFolder(), 'log');
  writeFileSync(log, `${line}\n`);
  const outcome = { step: { launchers, variables: {} }, log, failure: { diagnostic: {}, excerpt: [line] } };
  expect(afterOutcome(outcome, { retriesLeft: 0, isPlain: false, ...earlier })?.reason).toBe(reason);
});
