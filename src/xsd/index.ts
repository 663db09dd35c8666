/// <reference types="node" preserve="true" />
export { toTypeScript } from '../print/typescript/to-typescript.js';
export { toXsd } from '../print/xsd/to-xsd.js';
export { fromXsd } from '../schemas/xsd/from-xsd.js';
export { validateXml } from '../validate/validate-xml.js';

export type { FromXsdOptions, XsdOptions } from '../schemas/xsd/from-xsd.js';
export type { XmlProblem } from '../xml/error.js';
