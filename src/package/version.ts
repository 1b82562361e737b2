import { compareText } from '../support/order';

/** What follows a part's number: `rc1` comes before the release, and any other letters after it. */
function stageOf(rest: string): number {
  return /^(~|alpha|beta|dev|pre|rc)/i.test(rest) ? -1 : Number(rest !== '');
}

/** A part such as `0rc1` goes by its number first. DSM 7 allows no letters, and older ones give them no order. */
function compareParts(a = '0', b = '0'): number {
  const pieces = (part: string): string[] => /^0*(\d*)(.*)/s.exec(part)?.slice(1) ?? [];
  const [[numberOfA = '', restOfA = ''], [numberOfB = '', restOfB = '']] = [pieces(a), pieces(b)];
  const byNumber = numberOfA.length - numberOfB.length || compareText(numberOfA, numberOfB);
  const padded = (rest: string): string => rest.replace(/\d+/g, (digits) => digits.padStart(20, '0'));
  return byNumber || stageOf(restOfA) - stageOf(restOfB) || compareText(padded(restOfA), padded(restOfB));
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
