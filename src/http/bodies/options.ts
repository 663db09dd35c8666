import type { IncomingMessage, ServerResponse } from 'node:http';
import { aBoolean, aFunction, anything, checkOptions, type Checks, refuse } from '../../checks.js';
import { requireDistinctAttributes } from '../../mapping/conflicts.js';
import { type CheckedOptions, OPTION_CHECKS, type XmlOptions } from '../../options/options.js';
import { mappingOfSchema } from '../../schemas/schema-option.js';
import { anApi, type Api } from '../api.js';
import { someXmlTypes } from '../media-types.js';
import { RESPONSE_CHECKS } from '../responses/options.js';

export interface XmlBodyOptions extends XmlOptions {
  /**
   * The media types to read.
   * @default application/xml, text/xml and each +xml type but SVG and XHTML
   */
  types?: readonly string[] | undefined;
  /** An OpenAPI 3 document. Each body is read by the schema of its operation. */
  openapi?: object | undefined;
  /**
   * Express: the largest body, in bytes or as `'1mb'`. Fastify has its `bodyLimit`.
   * @default '100kb'
   */
  limit?: number | string | undefined;
  /**
   * Express: whether a compressed body is read, or gets a 415.
   * @default true
   */
  inflate?: boolean | undefined;
  /** Express: sees the bytes before they are read, and throws to answer 403. */
  verify?(req: IncomingMessage, res: ServerResponse, bytes: Buffer, charset: string): void;
}

/** The checked options of one mount. */
export interface BodyLayer extends CheckedOptions {
  readonly types?: readonly string[] | undefined;
  readonly openapi?: Api | undefined;
  readonly limit?: number | string | undefined;
  readonly inflate?: boolean | undefined;
  readonly verify?: ((...args: unknown[]) => unknown) | undefined;
}

const OWN_CHECKS: Checks<BodyLayer> = {
  ...OPTION_CHECKS,
  types: someXmlTypes,
  openapi: anApi,
  limit: aSize,
  inflate: aBoolean,
  verify: aFunction,
};

/** The options of responses alone pass unread, so that one object can serve both. */
const CHECKS = {
  ...Object.fromEntries(Object.keys(RESPONSE_CHECKS).map((name) => [name, anything])),
  ...OWN_CHECKS,
};

export function aBodyLayer(given: unknown, place: string): BodyLayer {
  const layer = checkOptions<BodyLayer>(CHECKS, given, place);
  requireDistinctAttributes(layer, place);
  if (layer.schema !== undefined) mappingOfSchema(layer.schema, `${place}.schema`);
  layer.openapi?.checkBodies();
  return layer;
}

function aSize(given: unknown, place: string): number | string {
  if (typeof given === 'number' && given >= 0) return given;
  const isSize = typeof given === 'string' && /^\d+(\.\d+)? *([kmgtp]?b)?$/i.test(given);
  return isSize ? given : refuse(place, "a number of bytes, or a size such as '1mb'", given);
}
