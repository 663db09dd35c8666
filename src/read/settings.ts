import { ClassTypes } from '../mapping/class-types.js';
import { shapeOf } from '../mapping/compile.js';
import { type Mapping, NO_MAPPING } from '../mapping/model.js';
import { mappingOfSchema } from '../schemas/schema-option.js';
import { UTF_8 } from '../xml/encoding.js';
import type { Name } from '../xml/names.js';
import type { CheckedOptions } from '../options/options.js';
import { type Place, Places } from './place.js';
import { namingOf } from '../options/naming.js';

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
  const { schema, maxDepth = 64, afterRead } = options;
  const typed = schema === undefined ? route.mapping : mappingOfSchema(schema, `${place}.schema`);
  const places = new Places(namingOf(options, { charset: UTF_8 }), route.classTypes ?? CLASS_TYPES);
  const root = places.of([shapeOf(options), typed ?? NO_MAPPING], 'keep');
  return { root, rootName: options.root ?? root.mapping.name, maxDepth, afterRead };
}
