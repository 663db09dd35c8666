// From the bytes of a document to its text (RFC 7303, 3.2, and XML 1.0, appendix F).
import { TextDecoder, types } from 'node:util';
import { refuse, show } from '../../checks.js';
import { errorAt, Fault, type Position } from '../error.js';

const MARKS = [
  ['utf-8', [0xef, 0xbb, 0xbf]],
  ['utf-32', [0xff, 0xfe, 0, 0]],
  ['utf-32', [0, 0, 0xfe, 0xff]],
  ['utf-16le', [0xff, 0xfe]],
  ['utf-16be', [0xfe, 0xff]],
  ['gzip', [0x1f, 0x8b]],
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

/** The text of some bytes, up to the first that does not fit the encoding. */
export interface Decoded {
  readonly text: string;
  readonly fault?: Fault;
}

/** Is given the pieces of one document in turn. A character may be cut between two. */
type Decode = (bytes: Buffer, isLast: boolean) => Decoded;

/** The argument of `fromXml` and `parse` as text. */
export function textOfDocument(document: unknown, caller: string): string {
  if (typeof document === 'string') return document;
  const bytes = bytesOf(document);
  return bytes
    ? decode(bytes, undefined)
    : refuse(`The document of ${caller}`, 'a string or bytes', document);
}

/** Undefined for what is no bytes. */
export function bytesOf(given: unknown): Buffer | undefined {
  if (types.isArrayBuffer(given)) return Buffer.from(given);
  if (!types.isUint8Array(given)) return undefined;
  return Buffer.from(given.buffer, given.byteOffset, given.byteLength);
}

/** @param charset That of the Content-Type. */
export function decode(given: Uint8Array, charset: string | undefined): string {
  const bytes = bytesOf(given) as Buffer;
  const { text, fault } = decodingOf(labelOf(bytes, charset))(bytes, true);
  if (fault !== undefined) throw errorAt(fault, [], positionAfter(text));
  return text;
}

/** Holds the first bytes back until they have shown the encoding. */
export function streamDecoding(): Decode {
  let head = Buffer.alloc(0);
  let decoding: Decode | undefined;
  return (bytes, isLast) => {
    if (decoding !== undefined) return decoding(bytes, isLast);
    head = Buffer.concat([head, bytes]);
    const isEnough = head.length >= DECLARATION_BYTES || (head.length >= 4 && head.includes('>'));
    if (!isEnough && !(isLast && head.length > 0)) return { text: '' };
    decoding = decodingOf(labelOf(head, undefined));
    return decoding(head, isLast);
  };
}

function decodingOf(label: string): Decode {
  if (LATIN_1.test(label)) return (bytes) => ({ text: bytes.toString('latin1') });
  if (ASCII.test(label)) return (bytes) => upTo(/[\x80-\xff]/, bytes.toString('latin1'), label);
  const strict = decoderFor(label);
  if (strict === undefined) {
    const hint = label === 'gzip' ? '; the bytes have to be decompressed first' : '';
    const fault = new Fault('XML_ENCODING', `The encoding ${show(label)} is not supported${hint}`);
    return () => ({ text: '', fault });
  }
  // The strict decoder does not tell where it failed, so a lenient one keeps step with it.
  let lenient: TextDecoder | undefined;
  const leniently = (bytes: Buffer, isLast: boolean): string =>
    decodeWith((lenient ??= new TextDecoder(label)), bytes, isLast);
  return (bytes, isLast) => {
    let text: string;
    try {
      text = decodeWith(strict, bytes, isLast);
    } catch {
      return upTo(/\ufffd|$/, leniently(bytes, isLast), label);
    }
    if (!isLast) leniently(bytes, false);
    return strict.encoding === 'windows-1252' ? upTo(NOT_WINDOWS_1252, text, label) : { text };
  };
}

function positionAfter(text: string): Position {
  const lines = text.split(/\r\n?|\n/);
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

function decodeWith(decoder: TextDecoder, bytes: Buffer, isLast: boolean): string {
  if (isLast && decoder.encoding === 'utf-8') return decoder.decode(bytes);
  // Unless it streams, Node 20 reads windows-1252 as ISO-8859-1.
  return decoder.decode(bytes, { stream: true }) + (isLast ? decoder.decode() : '');
}

function upTo(stray: RegExp, text: string, label: string): Decoded {
  const index = text.search(stray);
  if (index < 0) return { text };
  const reason = `The bytes are not valid ${label}; the sender has to name the encoding that they are in`;
  return { text: text.slice(0, index), fault: new Fault('XML_ENCODING', reason) };
}
