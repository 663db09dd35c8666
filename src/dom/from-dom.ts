import type { XMLBuilder } from 'xmlbuilder2';
import { document, element } from '../builder/element.js';
import { generate } from '../builder/generate.js';
import { cdata, comment, doctype, instruction, raw } from '../builder/leaves.js';
import type { XmlChild, XmlDoctypeId, XmlNode } from '../builder/types.js';
import { isObject, refuse } from '../checks.js';
import { isDeclarationName, Name } from '../xml/names.js';
import { declaredPrefix, Scope } from '../xml/namespaces.js';
import { StartTag } from './start-tag.js';

interface Named {
  readonly localName: string;
  readonly prefix: string | null;
  readonly namespaceURI: string | null;
}

/** The parts of the DOM's node types that are read here. */
interface DomNode extends Named {
  readonly nodeType: number;
  readonly nodeName: string;
  readonly data: string;
  readonly publicId: string;
  readonly systemId: string;
  readonly attributes: Iterable<Named & { readonly name: string; readonly value: string }>;
  readonly childNodes: Iterable<DomNode>;
}

const NODE_TYPES = {
  element: 1,
  text: 3,
  cdata: 4,
  instruction: 7,
  comment: 8,
  document: 9,
  doctype: 10,
};

/**
 * Converts the current node of an xmlbuilder2 builder into one of this library's nodes, which you
 * can send, put inside a value, or pass to `generate`.
 * @example res.send(fromDom(create().ele('order').att('id', '1').doc()))
 */
export function fromDom(builder: XMLBuilder): XmlNode {
  const given: unknown = builder;
  if (!isObject(given) || !('node' in given) || !isObject(given.node)) {
    refuse('The argument of fromDom', 'an xmlbuilder2 builder', given);
  }
  const nodes = nodesOf(given.node as DomNode, new Scope(), 0);
  const [only] = nodes;
  return nodes.length === 1 && isObject(only) ? only : raw(generate(nodes, { format: 'none' }));
}

function nodesOf(node: DomNode, scope: Scope, level: number): XmlChild[] {
  switch (node.nodeType) {
    case NODE_TYPES.element:
      return [elementOf(node, scope, level)];
    case NODE_TYPES.text:
      return [node.data];
    case NODE_TYPES.cdata:
      return [cdata(node.data)];
    case NODE_TYPES.instruction:
      return [instruction(node.nodeName, node.data)];
    case NODE_TYPES.comment:
      return [comment(node.data)];
    case NODE_TYPES.doctype:
      return [doctype(node.nodeName, idOf(node))];
    case NODE_TYPES.document:
      return [document(childrenOf(node, scope, level))];
    default:
      return childrenOf(node, scope, level);
  }
}

function childrenOf(node: DomNode, scope: Scope, level: number): XmlChild[] {
  return [...node.childNodes].flatMap((child) => nodesOf(child, scope, level));
}

function idOf({ publicId, systemId }: DomNode): XmlDoctypeId | undefined {
  if (publicId !== '') return { public: [publicId, systemId] };
  return systemId === '' ? undefined : { system: systemId };
}

/** A DOM knows each name's namespace, and leaves the declarations to its serializer. */
function elementOf(node: DomNode, scope: Scope, level: number): XmlNode {
  const tag = new StartTag(scope, level);
  const attributes = [...node.attributes];
  for (const { name, value } of attributes) {
    if (isDeclarationName(name)) tag.noteOwn(declaredPrefix(Name.of(name)), value);
  }
  const prefix = tag.prefixOfElement(node.prefix ?? '', node.namespaceURI);
  const entries = attributes.map(({ name, localName, value, prefix, namespaceURI }) => {
    if (isDeclarationName(name) || namespaceURI === null) return [name, value] as const;
    return [`${tag.prefixFor(prefix, namespaceURI)}:${localName}`, value] as const;
  });
  const children = childrenOf(node, scope, level + 1);
  scope.leave(level);
  const name = prefix === '' ? node.localName : `${prefix}:${node.localName}`;
  return element(name, Object.fromEntries([...tag.declarations, ...entries]), children);
}
