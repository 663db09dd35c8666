// Checks that each kind of node stands only where XML allows it.
import { refuse } from '../checks.js';
import { Fault } from '../xml/error.js';
import { declaration } from './leaves.js';
import { isNode } from './node.js';
import type { XmlChild, XmlNode } from './types.js';

export function kindOf(child: XmlChild): XmlNode['kind'] | 'text' {
  return typeof child === 'string' ? 'text' : child.kind;
}

function misplaced(reason: string): Fault {
  return new Fault('XML_INVALID_VALUE', reason);
}

/** Nodes as the content of an element. A document goes in without its declaration. */
export function asContent(nodes: readonly XmlChild[]): XmlChild[] {
  const content: XmlChild[] = [];
  for (const node of nodes) {
    if (typeof node === 'string') content.push(node);
    else if (node.kind === 'document') content.push(...asContent(node.children));
    else if (node.kind !== 'doctype' && node.kind !== 'declaration') content.push(node);
    else throw misplaced(`A ${node.kind} cannot stand inside an element`);
  }
  return content;
}

/** Nodes at the top of the output, with each document spelt out as a declaration and its nodes. */
export function asTopLevel(nodes: readonly XmlChild[]): XmlChild[] {
  const top = nodes.flatMap((node) =>
    typeof node !== 'string' && node.kind === 'document'
      ? [declaration(), ...node.children]
      : [node],
  );
  const kinds = top.map(kindOf);
  if (kinds.lastIndexOf('declaration') > 0) throw misplaced('A declaration must come first');
  const doctypeAt = kinds.lastIndexOf('doctype');
  if (kinds.slice(0, Math.max(doctypeAt, 0)).some((it) => it === 'doctype' || it === 'element')) {
    throw misplaced('A document has at most one doctype, before its root');
  }
  return top;
}

export function requireOneRoot(top: readonly XmlChild[]): void {
  const kinds = top.map(kindOf);
  const roots = kinds.filter((kind) => kind === 'element').length;
  if (roots !== 1) throw misplaced(`A document has exactly one root element, not ${roots}`);
  if (kinds.includes('text') || kinds.includes('cdata')) {
    throw misplaced('A document has no text outside its root');
  }
}

const PROLOG_KINDS = ['doctype', 'instruction', 'comment', 'raw'];

export function aProlog(given: unknown, place: string): readonly XmlNode[] {
  const nodes = [given].flat().map((node: unknown) => {
    if (isNode(node) && PROLOG_KINDS.includes(node.kind)) return node;
    return refuse(place, 'doctype, instruction or comment nodes', node);
  });
  if (nodes.filter((node) => node.kind === 'doctype').length > 1) {
    throw new TypeError(`${place} has more than one doctype`);
  }
  return nodes;
}
