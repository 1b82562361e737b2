import { printable } from './style';

/** Text for XML and HTML, which can hold neither control characters nor non-characters. */
export function markupText(text: string): string {
  return printable(text)
    .replace(/[\uFFFE\uFFFF]/g, '')
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
