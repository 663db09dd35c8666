import type { XMLBuilder } from 'xmlbuilder2';
import { document, element } from '../builder/element.js';
import { generate } from '../builder/generate.js';
import { cdata, comment, doctype, instruction, raw } from '../builder/leaves.js';
import type { XmlChild, XmlDoctypeId, XmlNode } from '../builder/types.js';
import { isObject, refuse } from '../checks.js';
import { isDeclarationName } from '../xml/names.js';
import { declarationName } from '../xml/namespaces.js';

interface Named {
  readonly prefix: string | null;
  readonly namespaceURI: string | null;
}

/** The parts of the DOM's node types that are read here. */
interface DomNode extends Named {
  readonly nodeType: number;
  readonly nodeName: string;
  readonly localName: string;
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

/** Namespace URIs, by the attribute that declares them. */
type Declared = Readonly<Record<string, string | undefined>>;

/**
 * The node that an xmlbuilder2 builder stands at, to send, embed or generate.
 * @example res.send(fromDom(create().ele('order').att('id', '1').doc()))
 */
export function fromDom(builder: XMLBuilder): XmlNode {
  const given: unknown = builder;
  if (!isObject(given) || !('node' in given) || !isObject(given.node)) {
    refuse('The argument of fromDom', 'an xmlbuilder2 builder', given);
  }
  const nodes = nodesOf(given.node as DomNode, {});
  const [only] = nodes;
  return nodes.length === 1 && isObject(only) ? only : raw(generate(nodes, { format: 'none' }));
}

function nodesOf(node: DomNode, declared: Declared): XmlChild[] {
  switch (node.nodeType) {
    case NODE_TYPES.element:
      return [elementOf(node, declared)];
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
      return [document(childrenOf(node, declared))];
    default:
      return childrenOf(node, declared);
  }
}

function childrenOf(node: DomNode, declared: Declared): XmlChild[] {
  return [...node.childNodes].flatMap((child) => nodesOf(child, declared));
}

function idOf({ publicId, systemId }: DomNode): XmlDoctypeId | undefined {
  if (publicId !== '') return { public: [publicId, systemId] };
  return systemId === '' ? undefined : { system: systemId };
}

/** A DOM knows each name's namespace, and leaves the declarations to its serializer. */
function elementOf(node: DomNode, around: Declared): XmlNode {
  const declarations: Record<string, string> = {};
  const declared: Record<string, string | undefined> = { ...around };
  const attributes = [...node.attributes];
  const own = attributes.filter(({ name }) => isDeclarationName(name));
  for (const { name, value } of own) declared[name] = value;

  const declare = (prefix: string, uri: string | null): void => {
    const name = declarationName(prefix).text;
    if (uri === null || prefix === 'xml' || isSameUri(uri, declared[name])) return;
    if (!own.some((it) => it.name === name)) declared[name] = declarations[name] = uri;
  };
  declare(node.prefix ?? '', node.namespaceURI);

  const entries = attributes.map((attribute) => {
    const { name, value, prefix, namespaceURI } = attribute;
    if (own.includes(attribute) || namespaceURI === null) return [name, value] as const;
    const usedPrefix = prefix ?? prefixFor(namespaceURI, declared);
    declare(usedPrefix, namespaceURI);
    return [prefix === null ? `${usedPrefix}:${name}` : name, value] as const;
  });
  const name = node.prefix === null ? node.localName : `${node.prefix}:${node.localName}`;
  return element(
    name,
    { ...declarations, ...Object.fromEntries(entries) },
    childrenOf(node, declared),
  );
}

/** xmlbuilder2's parser leaves the entities in a namespace URI as they were written. */
function isSameUri(inDom: string, declared: string | undefined): boolean {
  return (
    inDom === declared || inDom.replaceAll('&apos;', "'").replaceAll('&amp;', '&') === declared
  );
}

/** For an attribute that has a namespace and no prefix. */
function prefixFor(uri: string, declared: Declared): string {
  const known = Object.keys(declared).find((name) => name !== 'xmlns' && declared[name] === uri);
  if (known !== undefined) return known.slice('xmlns:'.length);
  let count = 1;
  while (`xmlns:ns${count}` in declared) count++;
  return `ns${count}`;
}
