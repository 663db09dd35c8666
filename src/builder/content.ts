// Turns what callers pass as content and attributes into what nodes hold.
import { types } from 'node:util';
import { isList, isPlainObject, show } from '../checks.js';
import { Fault, within } from '../xml/error.js';
import { invalidName, Name } from '../xml/names.js';
import { bindingProblem, declaredPrefix } from '../xml/namespaces.js';
import { isNode } from './node.js';
import type { XmlChild, XmlElementNode } from './types.js';

type AttributeValue = XmlElementNode['attributes'][string];

/** Throws for what is no name, and for the prefix `xmlns`, which no element may have. */
export function elementName(given: unknown): Name {
  const name = Name.of(given);
  if (name.prefix === 'xmlns') throw invalidName(given);
  return name;
}

export function base64Of(bytes: Uint8Array): string {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength).toString('base64');
}

/** Returns undefined for a value that JSON would write as null, such as NaN. */
function scalarOf(value: unknown, what: string): AttributeValue | undefined {
  switch (typeof value) {
    case 'string':
    case 'boolean':
    case 'bigint':
      return value;
    case 'number':
      return Number.isFinite(value) ? value : undefined;
  }
  if (value === null || value === undefined) return undefined;
  if (types.isDate(value)) return Number.isNaN(value.getTime()) ? undefined : value.toISOString();
  if (types.isUint8Array(value)) return base64Of(value);
  throw new Fault('XML_INVALID_VALUE', `${show(value)} cannot be ${what}; pass it as a string`);
}

export function flatten(content: unknown, into: XmlChild[] = []): XmlChild[] {
  if (isList(content)) {
    for (const item of content) flatten(item, into);
  } else if (isNode(content)) {
    into.push(content);
  } else {
    const scalar = scalarOf(content, 'content');
    if (scalar !== undefined) into.push(String(scalar));
  }
  return into;
}

export function attributesOf(given: unknown): XmlElementNode['attributes'] {
  if (given !== null && given !== undefined && !isPlainObject(given)) {
    throw new Fault('XML_INVALID_VALUE', `Attributes must be a plain object, not ${show(given)}`);
  }
  const entries: [string, AttributeValue][] = [];
  for (const [key, value] of Object.entries(given ?? {})) {
    const name = Name.of(key);
    try {
      const scalar = scalarOf(value, 'an attribute');
      if (scalar === undefined) continue;
      if (name.declaresNamespace) checkDeclaration(name, String(scalar));
      entries.push([key, scalar]);
    } catch (error) {
      throw within(key, error);
    }
  }
  return Object.freeze(Object.fromEntries(entries));
}

function checkDeclaration(name: Name, uri: string): void {
  const problem = bindingProblem({ prefix: declaredPrefix(name), uri });
  if (problem !== undefined) throw new Fault('XML_INVALID_VALUE', `Bad namespace: ${problem}`);
}
