/** Sizes such as 500M or 1.5 GB. */
export function parseSize(text: string): number | undefined {
  const [, number, unit = '', binary] = /^\s*(\d+(?:\.\d+)?)\s*(?:([kmgt])(i)?)?b?\s*$/i.exec(text) ?? [];
  if (!number) return undefined;
  return Math.round(Number(number) * (binary ? 1024 : 1000) ** (unit ? 'kmgt'.indexOf(unit.toLowerCase()) + 1 : 0));
}
