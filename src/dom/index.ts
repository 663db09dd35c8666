/// <reference types="node" preserve="true" />
export { fromDom } from './from-dom.js';
export { editDom, toDom } from './to-dom.js';
