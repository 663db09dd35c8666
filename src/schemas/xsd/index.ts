/// <reference types="node" preserve="true" />
export { fromXsd } from './from-xsd.js';

export type { FromXsdOptions, XsdOptions } from './from-xsd.js';
