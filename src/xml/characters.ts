import type { Charset } from './encoding.js';
import { Fault } from './error.js';

export type InvalidChars = 'replace' | 'strip' | 'throw';

export interface CharacterRules {
  readonly charset: Charset;
  readonly invalidChars: InvalidChars;
}

// With the u flag, the surrogate range matches only halves that have no partner.
// eslint-disable-next-line no-control-regex
const NOT_XML = /[\0-\x08\v\f\x0e-\x1f\ud800-\udfff\ufffe\uffff]/gu;

export function isXmlChar(code: number): boolean {
  if (code < 0x20) return code === 0x9 || code === 0xa || code === 0xd;
  return code < 0xd800 || (code > 0xdfff && code !== 0xfffe && code !== 0xffff);
}

/** What stands in for a character that XML 1.0 cannot hold, not even as a reference. */
export function substituteFor(code: number, invalidChars: InvalidChars): string {
  if (invalidChars === 'throw') {
    throw new Fault('XML_INVALID_CHAR', `XML cannot hold the character ${unicodeName(code)}`);
  }
  return invalidChars === 'replace' ? '\ufffd' : '';
}

export function withoutInvalidChars(text: string, invalidChars: InvalidChars): string {
  return text.replace(NOT_XML, (char) => substituteFor(char.charCodeAt(0), invalidChars));
}

export function highestCode(text: string): number {
  let highest = 0;
  for (let index = 0; index < text.length; index++) {
    highest = Math.max(highest, text.codePointAt(index) as number);
  }
  return highest;
}

/** For the places where XML has no character references. */
export function requireFit(code: number, charset: Charset, what: string): void {
  if (code > charset.maxCode) {
    const reason = `${unicodeName(code)} in ${what} does not fit the encoding ${charset.label}`;
    throw new Fault('XML_INVALID_CHAR', reason);
  }
}

function unicodeName(code: number): string {
  return `U+${code.toString(16).toUpperCase().padStart(4, '0')}`;
}
