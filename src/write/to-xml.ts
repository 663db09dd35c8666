import type { Readable } from 'node:stream';
import { refuse } from '../checks.js';
import { type Caller, settingsForCall } from '../plan/call-settings.js';
import { writeDocument, writeFragment } from './document.js';
import type { XmlOptions } from '../plan/options.js';
import { isRowSource, Rows } from './rows.js';
import { XmlStream } from './stream.js';

const TO_XML: Caller = { name: 'toXml', writesBytes: false };
const TO_PARTIAL_XML: Caller = { name: 'toPartialXml', writesBytes: false };
const TO_XML_BUFFER: Caller = { name: 'toXmlBuffer', writesBytes: true };
const TO_XML_STREAM: Caller = { name: 'toXmlStream', writesBytes: true };

/**
 * A value as an XML document.
 * @example toXml({ name: 'Foo Bar' }, 'person')
 */
export function toXml(value: unknown, root?: string, options?: XmlOptions): string;
export function toXml(value: unknown, options: XmlOptions | undefined): string;
export function toXml(value: unknown, second?: unknown, third?: unknown): string {
  return writeDocument(value, value, settingsForCall(TO_XML, second, third)).finishString();
}

/** The content of what `toXml` returns: no declaration and no root. */
export function toPartialXml(value: unknown, options?: XmlOptions): string {
  return writeFragment(value, settingsForCall(TO_PARTIAL_XML, undefined, options)).finishString();
}

/** What `toXml` returns, as bytes in `encoding`. */
export function toXmlBuffer(value: unknown, root?: string, options?: XmlOptions): Buffer;
export function toXmlBuffer(value: unknown, options: XmlOptions | undefined): Buffer;
export function toXmlBuffer(value: unknown, second?: unknown, third?: unknown): Buffer {
  return writeDocument(value, value, settingsForCall(TO_XML_BUFFER, second, third)).finishBytes();
}

export type XmlItems = Iterable<unknown> | AsyncIterable<unknown>;

/**
 * The bytes that `toXmlBuffer` gives for the list of these items, each read when it is needed.
 * @example pipeline(toXmlStream(cursor, 'orders', { item: 'order' }), file)
 */
export function toXmlStream(items: XmlItems, root?: string, options?: XmlOptions): Readable;
export function toXmlStream(items: XmlItems, options: XmlOptions | undefined): Readable;
export function toXmlStream(items: unknown, second?: unknown, third?: unknown): Readable {
  const settings = settingsForCall(TO_XML_STREAM, second, third);
  if (!isRowSource(items)) refuse('toXmlStream items', 'an iterable or async iterable', items);
  return new XmlStream(new Rows(items), settings);
}
