import type { ByteSink } from './byte-sink.js';
import {
  type CharacterRules,
  isXmlChar,
  substituteFor,
  withoutInvalidChars,
} from '../characters.js';

/** For each ASCII code, 1 if it is written as it is. */
type PlainAscii = Uint8Array;

function plainAsciiExcept(special: string): PlainAscii {
  return Uint8Array.from({ length: 0x80 }, (_, code) =>
    Number(isXmlChar(code) && !special.includes(String.fromCharCode(code))),
  );
}

// A parser turns a literal CR into LF, and in an attribute it turns tab and LF into spaces.
export const IN_TEXT = plainAsciiExcept('&<>"\'\r');
export const IN_ATTRIBUTE = plainAsciiExcept('&<>"\'\r\t\n');

const ENTITIES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  "'": '&apos;',
};
const ASCII_ESCAPES = Array.from(
  { length: 0x80 },
  (_, code) => ENTITIES[String.fromCharCode(code)] ?? reference(code),
);

const MOST_BYTES_PER_UNIT = '&#65533;'.length;
/** Room is reserved for the worst case, so long text goes in stretches. */
export const STRETCH = 4096;

function reference(code: number): string {
  return `&#${code};`;
}

/** Copies as much of `text` as needs no escape or encoding, and returns how much that was. */
export function putPlain(bytes: Uint8Array, at: number, text: string, plain: PlainAscii): number {
  const { length } = text;
  let index = 0;
  for (; index < length; index++) {
    const code = text.charCodeAt(index);
    if (code >= 0x80 || plain[code] === 0) break;
    bytes[at + index] = code;
  }
  return index;
}

/** Escapes and encodes `text` from an index on, in one pass, straight into the sink. */
export function writeEscaped(
  sink: ByteSink,
  text: string,
  from: number,
  plain: PlainAscii,
  rules: CharacterRules,
): void {
  const { length } = text;
  let index = from;
  while (index < length) {
    const end = Math.min(length, index + STRETCH);
    sink.reserve((end - index) * MOST_BYTES_PER_UNIT);
    const { bytes } = sink;
    let at = sink.length;
    for (; index < end; index++) {
      const code = text.charCodeAt(index);
      if (code < 0x80) {
        if (plain[code] === 0) break;
        bytes[at++] = code;
      } else if (code > rules.charset.maxCode || (code >= 0xd800 && code < 0xe000)) {
        break;
      } else if (code < 0x800) {
        bytes[at++] = 0xc0 | (code >> 6);
        bytes[at++] = 0x80 | (code & 0x3f);
      } else if (code < 0xfffe) {
        bytes[at++] = 0xe0 | (code >> 12);
        bytes[at++] = 0x80 | ((code >> 6) & 0x3f);
        bytes[at++] = 0x80 | (code & 0x3f);
      } else {
        break;
      }
    }
    sink.length = at;
    if (index < end) index += writeSpecial(sink, text.codePointAt(index) as number, rules);
  }
}

/** Writes a character that the loop above stopped at. Returns its length in code units. */
function writeSpecial(sink: ByteSink, code: number, rules: CharacterRules): number {
  if (!isXmlChar(code)) {
    writeEscaped(sink, substituteFor(code, rules.invalidChars), 0, IN_TEXT, rules);
  } else if (code < 0x80) sink.ascii(ASCII_ESCAPES[code] as string);
  else if (code > rules.charset.maxCode) sink.ascii(reference(code));
  else writeAstral(sink, code);
  return code > 0xffff ? 2 : 1;
}

function writeAstral(sink: ByteSink, code: number): void {
  sink.reserve(4);
  sink.bytes[sink.length++] = 0xf0 | (code >> 18);
  sink.bytes[sink.length++] = 0x80 | ((code >> 12) & 0x3f);
  sink.bytes[sink.length++] = 0x80 | ((code >> 6) & 0x3f);
  sink.bytes[sink.length++] = 0x80 | (code & 0x3f);
}

/** Writes CDATA sections, with references between them for what a section cannot carry. */
export function writeCdata(sink: ByteSink, given: string, rules: CharacterRules): void {
  // Cleaning comes first: stripping a character can bring `]]` and `>` together.
  const text = withoutInvalidChars(given, rules.invalidChars);
  let start = 0;
  for (let index = 0; index < text.length; index++) {
    const code = text.codePointAt(index) as number;
    if (code !== 0xd && code <= rules.charset.maxCode) continue;
    if (index > start) writeSection(sink, text.slice(start, index));
    sink.ascii(reference(code));
    if (code > 0xffff) index++;
    start = index + 1;
  }
  if (start < text.length || text === '') writeSection(sink, text.slice(start));
}

function writeSection(sink: ByteSink, text: string): void {
  sink.utf8(`<![CDATA[${text.replaceAll(']]>', ']]]]><![CDATA[>')}]]>`);
}
