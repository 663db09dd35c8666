/// <reference types="node" preserve="true" />
export { XmlBody, XmlRoot } from './decorators.js';
export { XmlSerializerInterceptor } from './interceptor.js';
export { XmlModule } from './module.js';

export type { XmlModuleOptions } from './module.js';
