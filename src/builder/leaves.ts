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

/** Text in a CDATA section. Any text is safe. */
export function cdata(text: string): XmlLeafNode {
  return leaf('cdata', text);
}

/** Markup written as it is. Never pass it data. */
export function raw(trustedXml: string): XmlLeafNode {
  return leaf('raw', trustedXml);
}

/** A comment. Text that holds `--` or ends in `-` is an XmlError. */
export function comment(text: string): XmlLeafNode {
  const node = leaf('comment', text);
  withPublicErrors(() => commentMarkup(text));
  return node;
}

/**
 * A processing instruction. Data that holds `?>` is an XmlError.
 * @example instruction('xml-stylesheet', 'href="feed.xsl" type="text/xsl"')
 */
export function instruction(target: string, data = ''): XmlInstructionNode {
  aString(target, 'The target of instruction()');
  aString(data, 'The data of instruction()');
  withPublicErrors(() => instructionMarkup(target, data));
  return createNode<XmlInstructionNode>({ kind: 'instruction', target, data });
}

/** The XML declaration. The options `encoding` and `standalone` fill it in. */
export function declaration(): XmlDeclarationNode {
  return createNode<XmlDeclarationNode>({ kind: 'declaration' });
}

const ID_CHECKS = { system: aString, public: listOf(aString) };

/** @example doctype('greeting', { system: 'hello.dtd' }) */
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
