import { types } from 'node:util';
import { create, type XMLBuilder } from 'xmlbuilder2';
import type { XmlNode } from '../builder/types.js';
import { aFunction } from '../checks.js';
import { Caller } from '../options/caller.js';
import { writeDocument } from '../write/document.js';
import type { XmlOptions } from '../options/options.js';
import { compact, forString } from '../write/settings.js';
import { parsingTransforms } from '../write/transform.js';
import { fromDom } from './from-dom.js';

const TO_DOM = new Caller('toDom', forString);

function parse(xml: string): XMLBuilder {
  return create({ skipWhitespaceOnlyText: false }, xml).doc();
}

/** Like `toXml`, but returns an xmlbuilder2 document. It has no text nodes for indentation. */
export function toDom(value: unknown, root?: string, options?: XmlOptions): XMLBuilder;
export function toDom(value: unknown, options: XmlOptions | undefined): XMLBuilder;
export function toDom(value: unknown, second?: unknown, third?: unknown): XMLBuilder {
  const settings = compact(TO_DOM.settingsFor(second, third));
  return parse(writeDocument(value, settings).finishString());
}

/**
 * Makes a `transform` that parses the XML into an xmlbuilder2 document, for `edit` to change in place.
 * @example xmlRoot('order', { transform: editDom((doc) => doc.root().att('version', '2')) })
 */
export function editDom(edit: (document: XMLBuilder) => unknown): (xml: string) => XmlNode {
  aFunction(edit, 'The argument of editDom');
  if (types.isAsyncFunction(edit)) {
    throw new TypeError('editDom cannot wait for an async function; load what it needs before');
  }
  const transform = (xml: string): XmlNode => {
    const document = parse(xml);
    edit(document);
    return fromDom(document);
  };
  parsingTransforms.add(transform);
  return transform;
}
