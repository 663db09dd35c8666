import type { XmlNode } from '../builder/types.js';
import { aBoolean, aFunction, checkOptions, type Checks, listOf, refuse } from '../checks.js';
import { type CheckedOptions, OPTION_CHECKS, type XmlOptions } from '../plan/options.js';
import type { Transform } from '../write/transform.js';
import { requireDistinctAttributes } from '../mapping/conflicts.js';
import { charsetOf } from '../xml/encoding.js';
import { aName, type Name } from '../xml/names.js';
import { anXmlType, JSON_TYPE, PROBLEM_JSON, PROBLEM_XML } from './media-types.js';
import { Offer } from './negotiation.js';

export interface XmlResponseOptions extends XmlOptions {
  /**
   * The XML media types on offer, best first.
   * @default ['application/xml', 'text/xml']
   */
  types?: readonly string[] | undefined;
  /**
   * Stands in for `defaultRoot` at status 400 and up.
   * @default 'error'
   */
  errorRoot?: string | undefined;
  /**
   * A query parameter whose value, `xml` or `json`, beats Accept.
   * @default false
   * @example 'format'
   */
  formatParam?: string | false | undefined;
  /**
   * Takes a browser's Accept literally, so that it gets XML.
   * @default false
   */
  respectBrowserAccept?: boolean | undefined;
  /**
   * Sends an empty 406 in place of a successful body that the client accepts in neither format.
   * @default false
   */
  strictAccept?: boolean | undefined;
  /**
   * `false` leaves responses alone.
   * @default true
   */
  enabled?: boolean | undefined;
  /**
   * A last edit of the document.
   * @example editDom((doc) => doc.root().att('version', '2'))
   */
  transform?: ((xml: string) => string | XmlNode) | undefined;
}

export interface Offers {
  readonly usual: Offer;
  readonly problem: Offer;
}

/** The checked options of an app, a route or one response. */
export interface Layer extends CheckedOptions {
  readonly types?: Offers | undefined;
  readonly errorRoot?: Name | undefined;
  readonly formatParam?: string | false | undefined;
  readonly respectBrowserAccept?: boolean | undefined;
  readonly strictAccept?: boolean | undefined;
  readonly enabled?: boolean | undefined;
  readonly transform?: Transform | undefined;
}

export const DEFAULT_OFFERS = someTypes(['application/xml', 'text/xml'], 'types');

const CHECKS: Checks<Layer> = {
  ...OPTION_CHECKS,
  types: someTypes,
  errorRoot: aName,
  formatParam: aParameterName,
  respectBrowserAccept: aBoolean,
  strictAccept: aBoolean,
  enabled: aBoolean,
  transform: aFunction,
};

export function aLayer(given: unknown, place: string): Layer {
  const layer = checkOptions(CHECKS, given, place);
  charsetOf(layer.encoding, `${place}.encoding`);
  requireDistinctAttributes(layer, place);
  return layer;
}

/** The layer of a body that can only be XML, and has no options of its own. */
export const ALWAYS_XML: Layer = {};

export function aDemand(options: unknown, caller: string): Layer {
  return options === undefined ? ALWAYS_XML : aLayer(options, `${caller} options`);
}

export function aRootLayer(name: unknown, options: unknown, caller: string): Layer {
  const root = aName(name, `The name given to ${caller}`);
  return { ...aLayer(options, `${caller} options`), root };
}

function someTypes(given: unknown, place: string): Offers {
  const [first, ...rest] = listOf(anXmlType)(given, place);
  if (first === undefined) refuse(place, 'one XML media type or more', given);
  return {
    usual: new Offer([JSON_TYPE], [first, ...rest]),
    problem: new Offer([PROBLEM_JSON, JSON_TYPE], [PROBLEM_XML, first, ...rest]),
  };
}

function aParameterName(given: unknown, place: string): string | false {
  const isValid = given === false || (typeof given === 'string' && given !== '');
  return isValid ? given : refuse(place, 'the name of a query parameter, or false', given);
}
