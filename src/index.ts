/// <reference types="node" preserve="true" />
export { toPartialXml, toXml, toXmlBuffer, toXmlStream } from './write/to-xml.js';
export { xmlBody } from './express/body.js';
export { xmlResponses, xmlRoot } from './express/middleware.js';
export { defineXml } from './mapping/classes.js';
export {
  XmlArray,
  XmlAttribute,
  XmlElement,
  XmlIgnore,
  XmlRootElement,
  XmlText,
} from './mapping/decorators.js';
export { fromOpenApi } from './schemas/openapi/from-openapi.js';
export { resolver } from './mapping/resolvers.js';
export { fromXml } from './read/from-xml.js';
export { fromXmlStream } from './read/from-xml-stream.js';
export { XmlError } from './xml/error.js';

export type { XmlNode } from './builder/types.js';
export type { XmlOptions } from './options/options.js';
export type { XmlMiddleware } from './express/middleware.js';
export type { XmlBodyOptions } from './http/bodies/options.js';
export type { XmlResponseOptions } from './http/responses/options.js';
export type { XmlResolver } from './mapping/resolvers.js';
export type {
  ResolverContext,
  XmlClassMapping,
  XmlField,
  XmlFields,
  XmlMapping,
} from './mapping/types.js';
export type { XmlErrorCode, XmlProblem } from './xml/error.js';
export type { Formatter } from './xml/writer/format.js';
