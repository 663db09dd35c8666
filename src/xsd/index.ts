/// <reference types="node" preserve="true" />
export { fromXsd } from '../schemas/xsd/from-xsd.js';

export type { FromXsdOptions, XsdOptions } from '../schemas/xsd/from-xsd.js';
