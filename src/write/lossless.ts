// Writes what an object keeps under the keys of `lossless`. Here data gives names and namespaces, so
// each is checked: whatever the keys hold, the result is well-formed and within the schema's wildcards.
import { elementName } from '../builder/content.js';
import { isList, isPlainObject, show } from '../checks.js';
import { type Admits, ELEMENTS_KEY, type OpenAttributes } from '../mapping/lossless.js';
import type { Mapping } from '../mapping/model.js';
import type { Trail } from '../view/trail.js';
import { withoutInvalidChars } from '../xml/characters.js';
import { Fault, within } from '../xml/error.js';
import { Name } from '../xml/names.js';
import { type Binding, bindingProblem, declaredPrefix, XSI } from '../xml/namespaces.js';
import type { Scalar, XmlWriter } from '../xml/writer/writer.js';
import { isScalar } from './slot-writer.js';

interface StartTag {
  readonly bindings: readonly Binding[];
  readonly attributes: readonly (readonly [Name, Scalar])[];
}

export function anOrder(data: unknown): readonly string[] | undefined {
  if (data === null || data === undefined) return undefined;
  if (isList(data) && data.every((key) => typeof key === 'string')) return data;
  throw misshapen('a list of keys', data);
}

export function isNil(data: unknown): boolean {
  if (typeof (data ?? false) !== 'boolean') throw misshapen('true or false', data);
  return data === true;
}

/**
 * Adds `xmlAttributes` to the open start tag.
 * @param declared What the element's own mapping declares.
 */
export function writeOpenAttributes(
  xml: XmlWriter,
  { admits, ownNamespaces }: OpenAttributes,
  declared: Mapping['xmlns'],
  data: unknown,
): void {
  const { bindings, attributes } = aStartTag(data);
  for (const { prefix, uri } of bindings) {
    const own = declared?.get(prefix) ?? ownNamespaces.get(prefix);
    if (own !== undefined && own !== uri) {
      const what = prefix === '' ? 'The default namespace' : `The prefix ${prefix}`;
      const reason = `${what} is in use for ${show(own)}; declare ${show(uri)} with another prefix`;
      throw new Fault('XML_INVALID_NAME', reason);
    }
    xml.declare({ prefix, uri });
  }
  for (const [name, value] of attributes) {
    requirePrefix(xml, name);
    xml.attribute(name, value);
    const uri = name.prefix === '' ? '' : xml.uriOf(name.prefix);
    if (uri === undefined || uri === XSI.uri || !admits(uri)) throw notAdmitted('attribute', name);
  }
}

/**
 * Writes an entry of `xmlElements`, or an element inside one. An entry stands alone: a name with no
 * prefix is in no namespace unless the entry itself declares a default one.
 */
export function writeOpenElement(
  xml: XmlWriter,
  trail: Trail,
  data: unknown,
  admits: Admits | undefined,
  defaultUri = '',
): void {
  const { name, tag, content } = anElement(data);
  const uri = tag.bindings.find(({ prefix }) => prefix === '')?.uri ?? defaultUri;
  trail.enter(content);
  xml.open(name);
  for (const binding of tag.bindings) xml.declare(binding);
  if (name.prefix === '') xml.declare({ prefix: '', uri });
  requirePrefix(xml, name);
  xml.checkName(name);
  if (admits?.(xml.uriOf(name.prefix) ?? '') === false) throw notAdmitted('element', name);
  for (const [attribute, value] of tag.attributes) {
    requirePrefix(xml, attribute);
    xml.attribute(attribute, value);
  }

  // No schema says whether whitespace counts here, so none is added.
  xml.holdText();
  for (const [index, child] of content.entries()) {
    try {
      if (isScalar(child)) xml.text(child);
      else if (child !== null) writeOpenElement(xml, trail, child, undefined, uri);
    } catch (error) {
      throw within('content', within(index, trail.explain(error)));
    }
  }
  xml.close(name);
  trail.leave();
}

function anElement(data: unknown): { name: Name; tag: StartTag; content: unknown[] } {
  const shape = `an element of ${ELEMENTS_KEY}: { name, attributes, content }`;
  if (!isPlainObject(data)) throw misshapen(shape, data);
  const { name, attributes, content = [], ...rest } = data;
  if (Object.keys(rest).length > 0) throw misshapen(shape, data);
  return { name: elementName(name), tag: aStartTag(attributes), content: [content].flat() };
}

function aStartTag(data: unknown): StartTag {
  const given = data ?? {};
  if (!isPlainObject(given)) throw misshapen('an object of attributes', data);
  const bindings: Binding[] = [];
  const attributes: [Name, Scalar][] = [];
  for (const [key, value] of Object.entries(given)) {
    if (value === null) continue;
    const name = Name.of(key);
    if (!isScalar(value)) throw misshapen(`the text of the attribute ${key}`, value);
    if (name.declaresNamespace) bindings.push(aBinding(declaredPrefix(name), String(value)));
    else attributes.push([name, value]);
  }
  return { bindings, attributes };
}

function aBinding(prefix: string, uri: string): Binding {
  // A parser would see another URI than the one that is checked here.
  const isAltered = withoutInvalidChars(uri, 'strip').trim() !== uri;
  const problem = isAltered ? `${show(uri)} is no namespace URI` : bindingProblem({ prefix, uri });
  if (problem === undefined) return { prefix, uri };
  throw new Fault('XML_INVALID_NAME', `A namespace cannot be declared: ${problem}`);
}

function requirePrefix(xml: XmlWriter, { prefix, text }: Name): void {
  if (prefix === XSI.prefix || xml.uriOf(prefix) !== undefined) return;
  const reason = `The prefix of ${text} is not declared; add the attribute xmlns:${prefix} beside it`;
  throw new Fault('XML_INVALID_NAME', reason);
}

function misshapen(expected: string, given: unknown): Fault {
  return new Fault('XML_INVALID_VALUE', `This must be ${expected}, not ${show(given)}`);
}

function notAdmitted(kind: 'element' | 'attribute', { text }: Name): Fault {
  const reason = `The schema allows no ${kind} in the namespace of ${text} here`;
  return new Fault('XML_INVALID_NAME', `${reason}; check its prefix and its xmlns declaration`);
}
