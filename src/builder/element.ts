import { isPlainObject } from '../checks.js';
import { within, withPublicErrors } from '../xml/error.js';
import { attributesOf, elementName, flatten } from './content.js';
import { createNode } from './node.js';
import { asContent, asTopLevel, kindOf, requireOneRoot } from './placement.js';
import type {
  XmlAttributes,
  XmlChild,
  XmlContent,
  XmlDocumentNode,
  XmlElementNode,
  XmlKeyedChildren,
} from './types.js';

/**
 * Makes an element. A plain object as the second argument gives its attributes, and a plain object as
 * the third gives one child element for each key. Those keys become markup, so pass content that you
 * do not trust as `String(x)`.
 * @example element('person', { id: 1 }, [element('first', 'Steve'), 'text'])
 */
export function element(
  name: string,
  attributesOrContent?: XmlAttributes | XmlContent,
): XmlElementNode;
export function element(
  name: string,
  attributes: XmlAttributes | null | undefined,
  content: XmlContent | XmlKeyedChildren,
): XmlElementNode;
export function element(name: string, ...rest: unknown[]): XmlElementNode {
  return withPublicErrors(() => elementFrom(name, rest));
}

/**
 * Makes a whole document, which starts with the XML declaration. Give it the arguments of `element`
 * for the root, or an array of nodes of which exactly one is an element.
 * @example document([doctype('html'), element('html')])
 */
export function document(nodes: Exclude<XmlContent, string>): XmlDocumentNode;
export function document(
  name: string,
  attributesOrContent?: XmlAttributes | XmlContent,
): XmlDocumentNode;
export function document(
  name: string,
  attributes: XmlAttributes | null | undefined,
  content: XmlContent | XmlKeyedChildren,
): XmlDocumentNode;
export function document(first: unknown, ...rest: unknown[]): XmlDocumentNode {
  return withPublicErrors(() => {
    const isNamed = typeof first === 'string';
    const top = asTopLevel(isNamed ? [elementFrom(first, rest)] : flatten([first, rest]));
    requireOneRoot(top);
    const children = Object.freeze(top.filter((node) => kindOf(node) !== 'declaration'));
    return createNode<XmlDocumentNode>({ kind: 'document', children });
  });
}

function elementFrom(name: string, args: readonly unknown[]): XmlElementNode {
  const [second, third] = args;
  if (args.length > 2) {
    throw new TypeError(
      `element('${name}', …) takes at most three arguments; put its children in one array`,
    );
  }
  const hasAttributes = third !== undefined || isPlainObject(second);
  return hasAttributes ? build(name, second, third) : build(name, undefined, second);
}

function build(name: string, attributes: unknown, content: unknown): XmlElementNode {
  elementName(name);
  try {
    return createNode<XmlElementNode>({
      kind: 'element',
      name,
      attributes: attributesOf(attributes),
      children: Object.freeze(childrenOf(content)),
    });
  } catch (error) {
    throw within(name, error);
  }
}

function childrenOf(content: unknown): XmlChild[] {
  if (!isPlainObject(content)) return asContent(flatten(content));
  return Object.entries(content)
    .filter(([, value]) => value !== null && value !== undefined)
    .map(([name, value]) => build(name, undefined, value));
}
