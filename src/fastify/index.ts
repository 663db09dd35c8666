/// <reference types="node" preserve="true" />
export { xmlResponses } from './plugin.js';

export type { XmlResponseOptions } from '../http/options.js';
