import type { Readable } from 'node:stream';
import { refuse } from '../checks.js';
import { Caller } from '../options/caller.js';
import { writeDocument, writeFragment } from './document.js';
import type { XmlOptions } from '../options/options.js';
import { isRowSource, Rows } from './rows.js';
import { XmlRows } from './row-writers.js';
import { forBytes, forString } from './settings.js';
import { RowStream } from './stream.js';

const TO_XML = new Caller('toXml', forString);
const TO_PARTIAL_XML = new Caller('toPartialXml', forString);
const TO_XML_BUFFER = new Caller('toXmlBuffer', forBytes);
const TO_XML_STREAM = new Caller('toXmlStream', forBytes);

/**
 * Converts a value to an XML document.
 * @example toXml({ name: 'Foo Bar' }, 'person')
 */
export function toXml<Data = unknown>(
  value: unknown,
  root?: string,
  options?: XmlOptions<Data>,
): string;
export function toXml<Data = unknown>(
  value: unknown,
  options: XmlOptions<Data> | undefined,
): string;
export function toXml(value: unknown, second?: unknown, third?: unknown): string {
  return writeDocument(value, TO_XML.settingsFor(second, third)).finishString();
}

/** Like `toXml`, but returns only the root's content, with no declaration and no root element. */
export function toPartialXml<Data = unknown>(value: unknown, options?: XmlOptions<Data>): string {
  return writeFragment(value, TO_PARTIAL_XML.settingsFor(undefined, options)).finishString();
}

/** Like `toXml`, but returns bytes in the option `encoding`, which is UTF-8 by default. */
export function toXmlBuffer<Data = unknown>(
  value: unknown,
  root?: string,
  options?: XmlOptions<Data>,
): Buffer;
export function toXmlBuffer<Data = unknown>(
  value: unknown,
  options: XmlOptions<Data> | undefined,
): Buffer;
export function toXmlBuffer(value: unknown, second?: unknown, third?: unknown): Buffer {
  return writeDocument(value, TO_XML_BUFFER.settingsFor(second, third)).finishBytes();
}

export type XmlItems = Iterable<unknown> | AsyncIterable<unknown>;

/**
 * Streams the document that `toXmlBuffer` would give for an array of these items. It reads an item
 * only when the stream's reader is ready for more.
 * @example pipeline(toXmlStream(cursor, 'orders', { item: 'order' }), file)
 */
export function toXmlStream(items: XmlItems, root?: string, options?: XmlOptions): Readable;
export function toXmlStream(items: XmlItems, options: XmlOptions | undefined): Readable;
export function toXmlStream(items: unknown, second?: unknown, third?: unknown): Readable {
  const settings = TO_XML_STREAM.settingsFor(second, third);
  if (!isRowSource(items)) refuse('toXmlStream items', 'an iterable or async iterable', items);
  return new RowStream(new Rows(items), new XmlRows(settings));
}
