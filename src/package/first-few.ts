/** "a, b, c and 4 more". */
export function firstFew(names: readonly string[], most = 3, maxLength = Infinity): string {
  const more = names.length > most ? ` and ${names.length - most} more` : '';
  return names.slice(0, most).join(', ').slice(0, maxLength) + more;
}
