import { ClassTypes } from '../mapping/class-types.js';
import type { Mapping } from '../mapping/model.js';
import { namingOf } from '../options/naming.js';
import type { CheckedOptions } from '../options/options.js';
import { rootLayersOf } from '../options/root-layers.js';
import { UTF_8 } from '../xml/encoding.js';
import type { Name } from '../xml/names.js';
import { DEFAULT_MAX_DEPTH } from '../xml/parser/parser.js';
import { type Place, Places } from './place.js';

/** Checked options with their defaults filled in, ready for any number of documents. */
export interface ReadSettings {
  readonly root: Place;
  /** Unset if any will do. */
  readonly rootName: Name | undefined;
  readonly maxDepth: number;
  readonly afterRead: CheckedOptions['afterRead'];
}

/** What a framework knows about a route's body. */
export interface RouteTypes {
  /** Stands in for the option `schema`. */
  readonly mapping?: Mapping | undefined;
  readonly classTypes?: ClassTypes | undefined;
  /** Whether a number beyond the range of a double is refused, rather than kept as its digits. */
  readonly refusesOverflow?: boolean | undefined;
}

const CLASS_TYPES = new ClassTypes();

export function readSettingsOf(
  options: CheckedOptions,
  place: string,
  route: RouteTypes = {},
): ReadSettings {
  const { maxDepth = DEFAULT_MAX_DEPTH, afterRead } = options;
  const { mapping, classTypes = CLASS_TYPES, refusesOverflow = false } = route;
  const naming = namingOf(options, { charset: UTF_8 });
  const places = new Places({ naming, classTypes, refusesOverflow });
  const root = places.of(rootLayersOf(options, place, mapping), 'keep');
  return { root, rootName: options.root ?? root.mapping.name, maxDepth, afterRead };
}
