/// <reference types="node" preserve="true" />
export { xmlBody } from './body-plugin.js';
export { xmlResponses } from './plugin.js';

export type { FastifyXmlBodyOptions as XmlBodyOptions } from './body-plugin.js';
export type { XmlResponseOptions } from '../http/responses/options.js';
