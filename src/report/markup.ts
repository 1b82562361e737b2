import { printable } from './style';

/** Text for XML and HTML, which can hold neither control characters nor non-characters. */
export function markupText(text: string): string {
  return printable(text)
    .replace(/[\uFFFE\uFFFF]/g, '')
    .replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** JSON that stays data inside a page, or in a browser that takes it for one. */
export function scriptJson(value: unknown): string {
  return JSON.stringify(value).replaceAll('<', '\\u003c');
}
