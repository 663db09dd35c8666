/** Undefined for text that is no boolean. Case does not count, but whitespace does. */
export function booleanOf(text: string): boolean | undefined {
  const word = text.length > 'false'.length ? '' : text.toLowerCase();
  if (word === 'true' || word === '1') return true;
  return word === 'false' || word === '0' ? false : undefined;
}
