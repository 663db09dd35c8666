import { isObject, refuse } from '../../checks.js';

/** Your own indentation and line break. Both may contain only whitespace. */
export interface Formatter {
  /** Returns the indentation of an element at `level`. The root's level is 0. */
  indent(level: number): string;
  lineBreak: string;
}

export type Format = 'indent' | 'none' | Formatter;

export function someWhitespace(given: unknown, place: string): string {
  const isWhitespace = typeof given === 'string' && /^[ \t\r\n]*$/.test(given);
  return isWhitespace ? given : refuse(place, 'spaces, tabs or line breaks', given);
}

export function aFormat(given: unknown, place: string): Format {
  if (given === 'indent' || given === 'none') return given;
  if (!isObject(given) || !('indent' in given) || typeof given.indent !== 'function') {
    refuse(place, "'indent', 'none' or { indent(level), lineBreak }", given);
  }
  const formatter = given as Formatter;
  return {
    lineBreak: someWhitespace(formatter.lineBreak, `${place}.lineBreak`),
    indent: (level) => someWhitespace(formatter.indent(level), `${place}.indent(${level})`),
  };
}

/** The formatter for `format`, or none for compact output. */
export function formatterOf(format: Format, whitespace: string): Formatter | undefined {
  if (format === 'none') return undefined;
  if (format !== 'indent') return format;
  const indents: string[] = [];
  return { lineBreak: '\n', indent: (level) => (indents[level] ??= whitespace.repeat(level)) };
}
