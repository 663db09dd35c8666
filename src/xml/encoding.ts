import { refuse } from '../checks.js';

/** The characters that the output can hold. */
export interface Charset {
  /** As in a Content-Type. */
  readonly label: string;
  readonly maxCode: number;
}

export const UTF_8: Charset = { label: 'utf-8', maxCode: 0x10ffff };
export const LATIN_1: Charset = { label: 'iso-8859-1', maxCode: 0xff };
const ASCII: Charset = { label: 'us-ascii', maxCode: 0x7f };

/** The charset for real bytes in `encoding`. */
export function charsetOf(encoding: string | undefined, place: string): Charset {
  const label = encoding?.toLowerCase() ?? UTF_8.label;
  return (
    [UTF_8, LATIN_1, ASCII].find((charset) => charset.label === label) ??
    refuse(place, "'UTF-8', 'ISO-8859-1' or 'US-ASCII' to write bytes", encoding)
  );
}

export function anEncodingName(given: unknown, place: string): string {
  const isName = typeof given === 'string' && /^[A-Za-z][\w.-]*$/.test(given);
  return isName ? given : refuse(place, 'the name of an encoding', given);
}

/** For text whose characters all fit `charset`. */
export function encode(text: string, charset: Charset): Buffer {
  return Buffer.from(text, charset === LATIN_1 ? 'latin1' : 'utf8');
}
