import { testPrograms } from '../support/programs';

describe.each([
  ['x64', '4.2', 'i686', '2.3.6', ['2.31']],
  ['avoton', '7.1', 'x86_64', '2.26', ['2.28']],
  ['6281', '4.2', 'armv5', '2.5', ['2.31']],
  ['armada370', '5.0', 'armv7', '2.15', ['2.31']],
  ['alpine', '7.2', 'armv7-neon', '2.36', ['2.36']],
  ['hi3535', '6.2', 'armv7-soft', '2.19', ['2.31']],
  ['824x', '4.2', 'powerpc', '2.3.3', ['2.31']],
  ['evansport', '5.0', 'i686', '2.13', ['2.31']],
  ['evansport', '7.1', 'i686', '2.26', ['2.31']],
  ['comcerto2k', '5.0', 'armv7-neon', '2.17', ['2.31']],
  ['armadaxp', '7.1', 'armv7', '2.26', ['2.31']],
  ['rtd1296', '7.1', 'aarch64', '2.26', ['2.28']],
  ['rtd1619b', '7.2', 'aarch64', '2.36', ['2.36']],
])('programs for %s on DSM %s', testPrograms);
