import { closeSync, openSync, writeFileSync } from 'node:fs';

const PIECE_LENGTH = 1 << 15;

/** The members of a long array or object, with commas between them, a few hundred at a time. */
export function* jsonPieces<Item>(items: Iterable<Item>, textOf: (item: Item) => string): Generator<string> {
  let [piece, separator] = ['', ''];
  for (const item of items) {
    piece += separator + textOf(item);
    separator = ',';
    if (piece.length < PIECE_LENGTH) continue;
    yield piece;
    piece = '';
  }
  yield piece;
}

export function writeJsonPieces(file: string, brackets: '[]' | '{}', pieces: Iterable<string>): void {
  const descriptor = openSync(file, 'w');
  try {
    writeFileSync(descriptor, brackets.charAt(0));
    for (const piece of pieces) writeFileSync(descriptor, piece);
    writeFileSync(descriptor, `${brackets.charAt(1)}\n`);
  } finally {
    closeSync(descriptor);
  }
}
