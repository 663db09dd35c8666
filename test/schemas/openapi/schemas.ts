import assert from 'node:assert/strict';
import { fromOpenApi, fromXml } from 'xml-responses';
import { compact } from '../../helpers/xml';

export const ref = (name, more = {}) => ({ $ref: `#/components/schemas/${name}`, ...more });
export const text = (xml?) => ({ type: 'string', xml });
export const integer = (xml?) => ({ type: 'integer', xml });
export const list = (items, xml?) => ({ type: 'array', items, xml });
export const object = (properties, xml?) => ({ type: 'object', properties, xml });

export function optionsFor(Box, others = {}, openapi = '3.1.0') {
  return fromOpenApi(ref('Box'), { openapi, components: { schemas: { Box, ...others } } });
}

export function assertBothWays(options, value, xml) {
  assert.equal(compact(value, options), xml);
  assert.deepEqual(fromXml(xml, options), value);
}
