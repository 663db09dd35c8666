/// <reference types="node" preserve="true" />
export { document, element } from './element.js';
export { generate, generateChunks } from './generate.js';
export { cdata, comment, declaration, doctype, instruction, raw } from './leaves.js';
export { parse } from './parse.js';
export { postwalk, prewalk, traverse } from './walk.js';

export type { Formatter } from '../xml/writer/format.js';
export type { OutputOptions } from '../xml/writer/output.js';
export type {
  XmlAttributes,
  XmlChild,
  XmlContent,
  XmlDeclarationNode,
  XmlDoctypeId,
  XmlDoctypeNode,
  XmlDocumentNode,
  XmlElementNode,
  XmlInstructionNode,
  XmlKeyedChildren,
  XmlLeafNode,
  XmlNode,
  XmlScalar,
} from './types.js';
export type { XmlAccumulatingVisitor, XmlTree, XmlVisitor } from './walk.js';
