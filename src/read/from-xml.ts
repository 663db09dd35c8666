import { notAPromise } from '../checks.js';
import { Caller } from '../options/caller.js';
import type { XmlOptions } from '../options/options.js';
import { type ReadSettings, readSettingsOf } from './settings.js';
import { decode, textOfDocument } from '../xml/parser/decoding.js';
import { Reader, type Reading } from './reader.js';

export type { Reading };

type XmlSource = string | Uint8Array | ArrayBuffer;

const FROM_XML = new Caller('fromXml', readSettingsOf);

/**
 * Reads a document as plain JSON data. Types come from the mapping or the `schema`, and are never guessed.
 * @example fromXml('<order><id>7</id></order>', { fields: { id: { type: 'integer' } } })
 */
export function fromXml<Data>(
  document: XmlSource,
  options: XmlOptions<Data> & { afterRead?: undefined },
): NoInfer<Data>;
/** Reads a document as plain JSON data. If there is an `afterRead`, the result is what that returns. */
export function fromXml<Data = unknown>(document: XmlSource, options?: XmlOptions<Data>): unknown;
export function fromXml(document: XmlSource, options?: XmlOptions): unknown {
  const settings = FROM_XML.settingsFor(undefined, options);
  return afterRead(readData(textOfDocument(document, 'fromXml'), settings), settings);
}

/** @param charset That of the Content-Type. */
export function readData(
  document: string | Uint8Array,
  settings: ReadSettings,
  charset?: string,
): Reading {
  return new Reader(settings).read(
    typeof document === 'string' ? document : decode(document, charset),
  );
}

export function afterRead({ data, root, namespace }: Reading, settings: ReadSettings): unknown {
  return settings.afterRead === undefined
    ? data
    : notAPromise(settings.afterRead(data, { root, namespace }), 'afterRead');
}
