import { UTF_8 } from '../xml/encoding.js';
import { withPublicErrors } from '../xml/error.js';
import { outputOf } from '../xml/writer/output.js';
import { XmlWriter } from '../xml/writer/writer.js';
import type { XmlDocumentNode, XmlElementNode, XmlNode } from './types.js';
import { writeNodes } from './write-nodes.js';

const COMPACT = outputOf({ format: 'none' }, UTF_8);

/** Nodes are recognised by this class, so that parsed JSON can never pose as one. */
class Node {
  toJSON(this: XmlNode): string {
    if (this.kind === 'cdata') return this.text;
    const writer = new XmlWriter(COMPACT);
    writer.allowsUndeclaredPrefixes = true;
    withPublicErrors(() => writeNodes(writer, [this]));
    return writer.finishString();
  }
}

let isAnyMade = false;

/** While this is false, no string in a response's JSON can have come from a node. */
export function hasMadeNodes(): boolean {
  return isAnyMade;
}

export function createNode<T extends XmlNode>(fields: Omit<T, 'toJSON'>): T {
  isAnyMade = true;
  return Object.freeze(Object.assign(new Node(), fields)) as unknown as T;
}

export function isNode(value: unknown): value is XmlNode {
  return value instanceof Node;
}

/** Whether a value is an element or a document, and so can be a whole body. */
export function hasOwnRoot(value: unknown): value is XmlElementNode | XmlDocumentNode {
  return isNode(value) && (value.kind === 'element' || value.kind === 'document');
}
