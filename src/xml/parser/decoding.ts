// From the bytes of a document to its text (RFC 7303, 3.2, and XML 1.0, appendix F).
import { TextDecoder } from 'node:util';
import { show } from '../../checks.js';
import { type Position, XmlError } from '../error.js';

const MARKS = [
  ['utf-8', [0xef, 0xbb, 0xbf]],
  ['utf-32', [0xff, 0xfe, 0, 0]],
  ['utf-32', [0, 0, 0xfe, 0xff]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
] as const;

const DECLARED = /^[ \t\r\n]*<\?xml\s[^>]*?encoding\s*=\s*["']([^"']*)["']/;
const DECLARATION_BYTES = 1024;

// TextDecoder follows the web, where all of these mean windows-1252.
const LATIN_1 = /^(iso[-_]?8859[-_]?1(:1987)?|latin-?1|l1|cp819|ibm819|iso-ir-100|csisolatin1)$/;
const ASCII = /^((us-)?ascii|ansi_x3\.4-1968)$/;
const UTF_16 = /^(utf-?16([lb]e)?|ucs-2|unicode)$/;

/** The bytes that windows-1252 leaves unassigned, and that TextDecoder lets through. */
const NOT_WINDOWS_1252 = /[\x81\x8d\x8f\x90\x9d]/;

export function isKnownCharset(label: string): boolean {
  return (
    [LATIN_1, ASCII, UTF_16].some((it) => it.test(label.toLowerCase())) ||
    decoderFor(label) !== undefined
  );
}

/** @param charset That of the Content-Type. */
export function decode(given: Uint8Array, charset: string | undefined): string {
  const bytes = Buffer.from(given.buffer, given.byteOffset, given.byteLength);
  const label = labelOf(bytes, charset);
  if (LATIN_1.test(label)) return bytes.toString('latin1');
  if (ASCII.test(label)) return without(/[\x80-\xff]/, bytes.toString('latin1'), label);

  const decoder = decoderFor(label);
  if (decoder === undefined) {
    throw new XmlError(
      'XML_ENCODING',
      `The encoding ${show(label)} is not supported`,
      '',
      positionIn('', 0),
    );
  }
  let text: string;
  try {
    text = decodeAll(decoder, bytes);
  } catch {
    const lossy = decodeAll(new TextDecoder(label), bytes);
    throw unfit(label, positionIn(lossy, Math.max(lossy.indexOf('\ufffd'), 0)));
  }
  return decoder.encoding === 'windows-1252' ? without(NOT_WINDOWS_1252, text, label) : text;
}

function positionIn(text: string, index: number): Position {
  const lines = text.slice(0, index).split(/\r\n?|\n/);
  return { line: lines.length, column: (lines.at(-1)?.length ?? 0) + 1 };
}

function labelOf(bytes: Buffer, charset: string | undefined): string {
  const marked = MARKS.find(([, mark]) => mark.every((byte, index) => bytes[index] === byte));
  if (marked !== undefined) return marked[0];
  const named = charset ?? DECLARED.exec(bytes.toString('latin1', 0, DECLARATION_BYTES))?.[1];
  const label = named?.toLowerCase();
  if (label !== undefined && !UTF_16.test(label)) return label;
  // A document starts with an ASCII character, so its zero byte tells UTF-16 and the byte order.
  // With none, a program has declared the UTF-16 of its strings and then saved them as UTF-8.
  return bytes[0] === 0 ? 'utf-16be' : bytes[1] === 0 ? 'utf-16le' : 'utf-8';
}

function decoderFor(label: string): TextDecoder | undefined {
  try {
    return new TextDecoder(label, { fatal: true });
  } catch {
    return undefined;
  }
}

function decodeAll(decoder: TextDecoder, bytes: Buffer): string {
  if (decoder.encoding === 'utf-8') return decoder.decode(bytes);
  // Unless it streams, Node 20 reads windows-1252 as ISO-8859-1.
  return decoder.decode(bytes, { stream: true }) + decoder.decode();
}

function without(stray: RegExp, text: string, label: string): string {
  const index = text.search(stray);
  if (index >= 0) throw unfit(label, positionIn(text, index));
  return text;
}

function unfit(label: string, position: Position): XmlError {
  const reason = `The bytes are not valid ${label}; the sender has to name the encoding that they are in`;
  return new XmlError('XML_ENCODING', reason, '', position);
}
