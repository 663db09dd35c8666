/**
 * XML Schema's two rules for whitespace in a value. `replace` turns each tab and line break into a
 * space. `collapse` also trims the text, and leaves one space of each run.
 */
export type WhiteSpace = 'replace' | 'collapse';

export function isBlank(text: string): boolean {
  return text === '' || !/[^ \t\r\n]/.test(text);
}

export function normalized(text: string, rule: WhiteSpace | undefined): string {
  if (rule === undefined || !/[ \t\r\n]/.test(text)) return text;
  if (rule === 'replace') return text.replace(/[\t\r\n]/g, ' ');
  return text.replace(/[ \t\r\n]+/g, ' ').replace(/^ | $/g, '');
}
