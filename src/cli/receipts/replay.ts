import { existsSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { markUsed } from '../../store/lease';
import { defaultStoreFolder } from '../../store/store';
import { summarise } from '../summarise';
import { callDigest, receiptName, RECEIPTS, stampOf, type Receipt } from './receipt';

function validReceipt(args: readonly string[]): Receipt | undefined {
  try {
    const file = join(defaultStoreFolder(), RECEIPTS, receiptName(args));
    const receipt = existsSync(file) ? (JSON.parse(readFileSync(file, 'utf8')) as Receipt) : undefined;
    const holds = receipt?.stamps.every(([path, stamp]) => stampOf(path).stamp === stamp);
    return holds && receipt?.call === callDigest(args, receipt?.variables ?? []) ? receipt : undefined;
  } catch {
    // The program proper will say what is wrong, if anything is.
    return undefined;
  }
}

/** Whether it has answered. */
export function replay(args: readonly string[]): boolean {
  const started = Date.now();
  const receipt = validReceipt(args);
  if (!receipt) return false;
  const { used, result, json } = receipt;
  for (const folder of used) markUsed(folder);
  // A reader such as `head` may leave early.
  if (!json) process.stderr.on('error', () => undefined);
  summarise({ ...result, seconds: (Date.now() - started) / 1000 }, {}, { json });
  return true;
}
