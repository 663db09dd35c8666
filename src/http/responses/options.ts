import type { IncomingHttpHeaders } from 'node:http';
import type { XmlNode } from '../../builder/types.js';
import {
  aBoolean,
  aFunction,
  checkOptions,
  type Check,
  type Checks,
  refuse,
} from '../../checks.js';
import { type CheckedOptions, OPTION_CHECKS, type XmlOptions } from '../../options/options.js';
import { shapingMappingOf } from '../../options/written-shape.js';
import type { Transform } from '../../write/transform.js';
import { requireDistinctAttributes } from '../../mapping/conflicts.js';
import { charsetOf } from '../../xml/encoding.js';
import { aName, type Name } from '../../xml/names.js';
import { anApi, type Api } from '../api.js';
import { isJsonType, isXmlType, someMediaTypes } from '../media-types.js';
import { BODY_ONLY_OPTIONS } from '../option-names.js';
import { Offers } from './negotiation.js';

/** Declared as a method, so that TypeScript lets an app type the request as its framework's own. */
type Choose = {
  choose(request: {
    readonly url?: string | undefined;
    readonly headers: IncomingHttpHeaders;
  }): 'xml' | 'json' | undefined;
}['choose'];

/** The options of `xmlResponses`, of a route and of one response. */
export interface XmlResponseOptions<Data = unknown> extends XmlOptions<Data> {
  /**
   * An OpenAPI document. Each response is shaped by the schema for its operation and status.
   * @example JSON.parse(readFileSync('openapi.json', 'utf8'))
   */
  openapi?: object | undefined;
  /**
   * Picks the format for a request, and wins over `formatParam` and the Accept header. Return
   * `undefined` to let those decide.
   * @example (req) => (req.headers['x-api-key'] === partnerKey ? 'xml' : undefined)
   */
  choose?: Choose | undefined;
  /**
   * The XML media types that clients can ask for, with the preferred one first. Entries that are
   * only for `xmlBody`, such as `text/plain`, are ignored here.
   * @default ['application/xml', 'text/xml']
   */
  types?: readonly string[] | undefined;
  /**
   * The root element's name for a body with status 400 or above. It replaces `defaultRoot` there.
   * @default 'error'
   */
  errorRoot?: string | undefined;
  /**
   * The name of a query parameter that picks the format, as in `?format=xml` or `?format=json`. It
   * wins over the Accept header.
   * @default false
   * @example 'format'
   */
  formatParam?: string | false | undefined;
  /**
   * Browsers get JSON, although their Accept header prefers XML to it. Set this to give them XML.
   * @default false
   */
  respectBrowserAccept?: boolean | undefined;
  /**
   * If the client accepts neither JSON nor XML, sends an empty 406 instead of a successful body.
   * By default such a client gets JSON.
   * @default false
   */
  strictAccept?: boolean | undefined;
  /**
   * Set this to `false` to turn negotiation off, as for one route. `res.xml` still sends XML.
   * @default true
   */
  enabled?: boolean | undefined;
  /**
   * Edits the finished document before it is sent. It cannot be used with a stream.
   * @example editDom((doc) => doc.root().att('version', '2'))
   */
  transform?: ((xml: string) => string | XmlNode) | undefined;
}

/** The checked options of an app, a route or one response. */
export interface Layer extends CheckedOptions {
  readonly openapi?: Api | undefined;
  readonly choose?: ((request: unknown) => unknown) | undefined;
  readonly types?: Offers | undefined;
  readonly errorRoot?: Name | undefined;
  readonly formatParam?: string | false | undefined;
  readonly respectBrowserAccept?: boolean | undefined;
  readonly strictAccept?: boolean | undefined;
  readonly enabled?: boolean | undefined;
  readonly transform?: Transform | undefined;
}

const USUAL_TYPES = ['application/xml', 'text/xml'] as const;
export const DEFAULT_OFFERS = new Offers(USUAL_TYPES);

export const RESPONSE_CHECKS: Checks<Layer> = {
  ...OPTION_CHECKS,
  openapi: anApi,
  choose: aFunction,
  types: someOffers as Check<Offers>,
  errorRoot: aName,
  formatParam: aParameterName,
  respectBrowserAccept: aBoolean,
  strictAccept: aBoolean,
  enabled: aBoolean,
  transform: aFunction,
};

const CHECKS = { ...RESPONSE_CHECKS, ...BODY_ONLY_OPTIONS };

export function aLayer(given: unknown, place: string): Layer {
  const { types, ...layer } = checkOptions<Layer>(CHECKS, given, place);
  charsetOf(layer.encoding, `${place}.encoding`);
  requireDistinctAttributes(layer, place);
  if (layer.schema !== undefined) shapingMappingOf(layer.schema, `${place}.schema`);
  const listed =
    layer.openapi?.responseTypes.filter(
      (type) => !(USUAL_TYPES as readonly string[]).includes(type),
    ) ?? [];
  const offers = types ?? (listed.length > 0 ? new Offers([...USUAL_TYPES, ...listed]) : undefined);
  return offers === undefined ? layer : { ...layer, types: offers };
}

/** The layer of a body that can only be XML, and has no options of its own. */
export const ALWAYS_XML: Layer = {};

export function aRootLayer(name: unknown, options: unknown, caller: string): Layer {
  const root = aName(name, `The name given to ${caller}`);
  return { ...aLayer(options, `${caller} options`), root };
}

/** Returns undefined if `types` has only entries for reading, such as `text/plain`. */
function someOffers(given: unknown, place: string): Offers | undefined {
  const types = someMediaTypes(given, place);
  const [first, ...rest] = types.filter(isXmlType);
  if (first !== undefined) return new Offers([first, ...rest]);
  // In a list with no XML type, HTML or JSON was surely meant as a response type, which is a mistake.
  const wrong = types.findIndex((type) => type === 'text/html' || isJsonType(type));
  return wrong < 0 ? undefined : refuse(`${place}[${wrong}]`, 'an XML media type', types[wrong]);
}

function aParameterName(given: unknown, place: string): string | false {
  const isValid = given === false || (typeof given === 'string' && given !== '');
  return isValid ? given : refuse(place, 'the name of a query parameter, or false', given);
}
