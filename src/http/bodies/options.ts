import type { IncomingMessage, ServerResponse } from 'node:http';
import {
  aBoolean,
  aFunction,
  anything,
  type Check,
  checkOptions,
  type Checks,
  refuse,
} from '../../checks.js';
import { requireDistinctAttributes } from '../../mapping/conflicts.js';
import type { SchemaFiles } from '../../mapping/schema-files.js';
import { type CheckedOptions, OPTION_CHECKS, type XmlOptions } from '../../options/options.js';
import { mappingOfSchema } from '../../schemas/schema-option.js';
import { prepareValidator, requireSchemaFiles, schemaFilesIn } from '../../validate/validators.js';
import { anApi, type Api } from '../api.js';
import { someMediaTypes } from '../media-types.js';
import { RESPONSE_ONLY_OPTIONS } from '../option-names.js';

export interface XmlBodyOptions<Data = unknown> extends XmlOptions<Data> {
  /**
   * The media types to read as XML, such as `text/plain`. The wildcard for all types takes any body
   * that no other parser has read, also one with no Content-Type, but never JSON or multipart.
   * @default application/xml, text/xml and each +xml type but SVG and XHTML
   */
  types?: readonly string[] | undefined;
  /** An OpenAPI document. Each body is read by the schema of its operation. */
  openapi?: object | undefined;
  /**
   * Validates each XML body against the XSD, and answers 400 if it is invalid. It needs the options
   * of `fromXsd` beside it, and the package libxml2-wasm. It does not validate JSON bodies.
   * @default false
   * @example xmlBody({ ...fromXsd('order.xsd', { root: 'Order' }), validate: true })
   */
  validate?: boolean | undefined;
  /**
   * The largest body, in bytes or as a size such as `'1mb'`. Express only: Fastify has `bodyLimit`.
   * @default '100kb'
   */
  limit?: number | string | undefined;
  /**
   * Whether a compressed body is read. If not, it gets a 415. Express only.
   * @default true
   */
  inflate?: boolean | undefined;
  /** Gets the bytes before they are parsed, as for a signature. Throw to answer 403. Express only. */
  verify?(req: IncomingMessage, res: ServerResponse, bytes: Buffer, charset: string): void;
}

/** The key of the options that only a framework on top of Express or Fastify gives, as Nest does. */
export const HOST = Symbol('xml-responses host');

export interface Host {
  /** Whether the bytes go to `request.rawBody`. */
  readonly keepsRawBody: boolean;
  /** Whether a parser for forms is mounted later. */
  readonly parsesForms: boolean;
}

interface CheckedBodyOptions extends CheckedOptions {
  readonly types?: readonly string[] | undefined;
  readonly openapi?: Api | undefined;
  readonly validate?: boolean | undefined;
  readonly limit?: number | string | undefined;
  readonly inflate?: boolean | undefined;
  readonly verify?: ((...args: unknown[]) => unknown) | undefined;
  readonly [HOST]?: Host | undefined;
}

/** The checked options of one mount. */
export interface BodyLayer extends CheckedBodyOptions {
  /** The XSD that these options come from, which is what `validate` goes by. */
  readonly schemaFiles?: SchemaFiles;
}

const OWN_CHECKS: Checks<CheckedBodyOptions> = {
  ...OPTION_CHECKS,
  types: someMediaTypes,
  openapi: anApi,
  validate: aBoolean,
  limit: aSize,
  inflate: aBoolean,
  verify: aFunction,
  [HOST]: anything as Check<Host>,
};

const CHECKS = { ...RESPONSE_ONLY_OPTIONS, ...OWN_CHECKS };

export function aBodyLayer(given: unknown, place: string): BodyLayer {
  const layer = checkOptions<CheckedBodyOptions>(CHECKS, given, place);
  requireDistinctAttributes(layer, place);
  if (layer.schema !== undefined) mappingOfSchema(layer.schema, `${place}.schema`);
  if (layer.validate === true) prepareValidator(requireSchemaFiles(layer, `${place}.validate`));
  const schemaFiles = schemaFilesIn(layer);
  return schemaFiles === undefined ? layer : { ...layer, schemaFiles };
}

function aSize(given: unknown, place: string): number | string {
  if (typeof given === 'number' && given >= 0) return given;
  const isSize = typeof given === 'string' && /^\d+(\.\d+)? *([kmgtp]?b)?$/i.test(given);
  return isSize ? given : refuse(place, "a number of bytes, or a size such as '1mb'", given);
}
