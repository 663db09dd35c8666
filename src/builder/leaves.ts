import { aString, checkOptions, listOf, refuse } from '../checks.js';
import { withPublicErrors } from '../xml/error.js';
import { Name } from '../xml/names.js';
import { commentMarkup, doctypeMarkup, instructionMarkup } from '../xml/writer/unescaped.js';
import { createNode } from './node.js';
import type {
  XmlDeclarationNode,
  XmlDoctypeId,
  XmlDoctypeNode,
  XmlInstructionNode,
  XmlLeafNode,
} from './types.js';

function leaf(kind: XmlLeafNode['kind'], text: unknown): XmlLeafNode {
  return createNode<XmlLeafNode>({ kind, text: aString(text, `The text of ${kind}()`) });
}

/** Makes a CDATA section. Any text is safe, also one with `]]>` in it. */
export function cdata(text: string): XmlLeafNode {
  return leaf('cdata', text);
}

/** Inserts XML as it is, with no escaping and no check. Never pass it data that you do not trust. */
export function raw(trustedXml: string): XmlLeafNode {
  return leaf('raw', trustedXml);
}

/** Makes a comment. Throws an `XmlError` if the text contains `--` or ends in `-`. */
export function comment(text: string): XmlLeafNode {
  const node = leaf('comment', text);
  withPublicErrors(() => commentMarkup(text));
  return node;
}

/**
 * Makes a processing instruction. Throws an `XmlError` if the data contains `?>`.
 * @example instruction('xml-stylesheet', 'href="feed.xsl" type="text/xsl"')
 */
export function instruction(target: string, data = ''): XmlInstructionNode {
  aString(target, 'The target of instruction()');
  aString(data, 'The data of instruction()');
  withPublicErrors(() => instructionMarkup(target, data));
  return createNode<XmlInstructionNode>({ kind: 'instruction', target, data });
}

/** Makes the XML declaration. The options `encoding` and `standalone` decide what it says. */
export function declaration(): XmlDeclarationNode {
  return createNode<XmlDeclarationNode>({ kind: 'declaration' });
}

const ID_CHECKS = { system: aString, public: listOf(aString) };

/**
 * Makes a document type declaration.
 * @example doctype('greeting', { system: 'hello.dtd' })
 */
export function doctype(name: string, id?: XmlDoctypeId): XmlDoctypeNode {
  const place = 'doctype id';
  const ids = checkOptions<{ system?: string; public?: string[] }>(ID_CHECKS, id, place);
  if (ids.public !== undefined && (ids.public.length !== 2 || ids.system !== undefined)) {
    refuse(place, '{ system } or { public: [publicId, systemId] }', id);
  }
  const [publicId, systemId] = ids.public ?? [undefined, ids.system];
  withPublicErrors(() => doctypeMarkup(Name.of(name).text, publicId, systemId));
  return createNode<XmlDoctypeNode>({ kind: 'doctype', name, publicId, systemId });
}
