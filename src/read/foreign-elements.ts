// From a recorded element to an entry of `xmlElements`, which has to stand without its document.
import type { ForeignElement } from '../mapping/lossless.js';
import { declarationName, type Scope, XSI } from '../xml/namespaces.js';
import type { RecordedElement } from '../xml/parser/cursor.js';
import type { Attribute } from '../xml/parser/parser.js';
import { refusedKey } from './keys.js';

type Entry = Required<ForeignElement>;

/** @param scope The declarations that are in force at `recorded`. */
export function foreignElementOf(recorded: RecordedElement, scope: Scope): ForeignElement {
  const needed = new Map<string, string>();
  const need = (prefix: string): void => {
    const uri = scope.uriOf(prefix);
    if (uri !== undefined && prefix !== 'xml') needed.set(declarationName(prefix).text, uri);
  };
  const top = startOf(recorded);
  // This is a loop, since a document may be nested deeper than the call stack.
  const waiting = [{ element: recorded, entry: top, hasOuterDefault: true }];
  for (const { element, entry, hasOuterDefault } of waiting) {
    const { prefix, uri, attributes } = element;
    if (prefix !== '' || (hasOuterDefault && uri !== '')) need(prefix);
    if (hasOuterDefault && attributes.some(isTypeWithNoPrefix)) need('');
    for (const { prefix, value } of attributes) {
      [prefix, ...prefixesIn(value)].filter(Boolean).forEach(need);
    }

    for (const child of joinedTexts(element)) {
      if (typeof child === 'string') {
        prefixesIn(child).forEach(need);
        entry.content.push(child);
      } else {
        const inner = startOf(child);
        const keepsDefault = hasOuterDefault && inner.attributes.xmlns === undefined;
        entry.content.push(inner);
        waiting.push({ element: child, entry: inner, hasOuterDefault: keepsDefault });
      }
    }
  }
  // An entry has no default namespace unless it says so.
  const { xmlns, ...others } = top.attributes;
  return {
    ...top,
    attributes: { ...Object.fromEntries(needed), ...(xmlns && { xmlns }), ...others },
  };
}

/** No type says whether this text holds names such as `o:x`, so each word before a colon may be a prefix. */
export function prefixesIn(text: string): string[] {
  if (!text.includes(':')) return [];
  const words = text.match(/[\p{L}\p{M}\p{N}_.·-]+:?/gu) ?? [];
  return words.flatMap((word) => (word.endsWith(':') ? word.slice(0, -1) : []));
}

export function nameOf({ prefix, local }: { prefix: string; local: string }): string {
  if (prefix === '' && local === '__proto__') throw refusedKey(local);
  return prefix === '' ? local : `${prefix}:${local}`;
}

function startOf(element: RecordedElement): Entry {
  const attributes: Record<string, string> = {};
  for (const { prefix, uri } of element.declarations) {
    attributes[declarationName(prefix).text] = uri;
  }
  for (const attribute of element.attributes) attributes[nameOf(attribute)] = attribute.value;
  return { name: nameOf(element), attributes, content: [] };
}

function isTypeWithNoPrefix({ uri, local, value }: Attribute): boolean {
  return uri === XSI.uri && local === 'type' && !value.includes(':');
}

/** The parser reports a text in parts, around each comment and CDATA section. */
function joinedTexts({ content }: RecordedElement): RecordedElement['content'] {
  const joined: RecordedElement['content'] = [];
  for (const child of content) {
    const last = joined.at(-1);
    if (typeof child === 'string' && typeof last === 'string') {
      joined[joined.length - 1] = last + child;
    } else if (child !== '') joined.push(child);
  }
  return joined;
}
