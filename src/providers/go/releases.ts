import { debian } from '../../debian/releases';
import type { Release } from '../languages/language';

function release(version: string, suite: string, kernel: string, lastPatch?: string): Release {
  return { version, suite, packages: [`golang-${version}-go`, `golang-${version}-src`], kernel, lastPatch };
}

export const RELEASES = [
  release('1.27', debian(13).backports, '3.2'),
  release('1.26', debian(13).backports, '3.2'),
  release('1.25', debian(13).backports, '3.2'),
  release('1.24', debian(13).suite, '3.2', '1.24.4'),
  release('1.23', debian(12).backports, '2.6.32', '1.23.5'),
  release('1.22', debian(12).backports, '2.6.32'),
  release('1.21', debian(12).backports, '2.6.32'),
  release('1.19', debian(12).suite, '2.6.32'),
];
