import { compareText } from '../collections/order';

/** A part such as `0rc1` goes by its number first. DSM 7 allows no letters, and older ones give them no order. */
function compareParts(a = '0', b = '0'): number {
  const pieces = (part: string): string[] => /^0*(\d*)(.*)/s.exec(part)?.slice(1) ?? [];
  const [[numberOfA = '', restOfA = ''], [numberOfB = '', restOfB = '']] = [pieces(a), pieces(b)];
  return numberOfA.length - numberOfB.length || compareText(numberOfA, numberOfB) || compareText(restOfA, restOfB);
}

function split(version: string): { feature: string[]; build?: string } {
  const [, feature = version, build] = /^(.*)-(\d+)$/s.exec(version) ?? [];
  return { feature: feature.split(/[._-]/), build };
}

/** A version is FEATURE-BUILD. The feature's numbers decide first, so 1.10-1 is newer than 1.9-30, and 1.0.1-1 than 1.0-9. */
export function comparePackageVersions(a: string, b: string): number {
  if (a === b) return 0;
  const [left, right] = [split(a), split(b)];
  for (let index = 0; index < Math.max(left.feature.length, right.feature.length); index++) {
    const order = compareParts(left.feature[index], right.feature[index]);
    if (order !== 0) return order;
  }
  return compareParts(left.build, right.build);
}
