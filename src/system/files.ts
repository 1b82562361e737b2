import { readFileSync } from 'node:fs';

/** The text of a file that a host may or may not have. Empty if it cannot be read. */
export function readIfThere(file = ''): string {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    return '';
  }
}
