import { CLASS_TYPES, type ClassTypes } from '../mapping/class-types.js';
import type { Mapping } from '../mapping/model.js';
import { namingOf } from '../options/naming.js';
import type { CheckedOptions } from '../options/options.js';
import { rootLayersOf } from '../options/root-layers.js';
import { UTF_8 } from '../xml/encoding.js';
import type { Name } from '../xml/names.js';
import { DEFAULT_MAX_DEPTH } from '../xml/parser/parser.js';
import { branchesOf } from './members.js';
import { type Place, Places } from './place.js';

export interface RootName {
  readonly local: string;
  /** Unset if any will do. */
  readonly uri: string | undefined;
}

/** Checked options with their defaults filled in, ready for any number of documents. */
export interface ReadSettings {
  readonly root: Place;
  /** Unset if any will do. */
  readonly rootNames: readonly RootName[] | undefined;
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

export function readSettingsOf(
  options: CheckedOptions & { readonly validate?: boolean | undefined },
  place: string,
  route: RouteTypes = {},
): ReadSettings {
  const { maxDepth = DEFAULT_MAX_DEPTH, afterRead, validate: isValidated = false } = options;
  const { mapping, classTypes = CLASS_TYPES, refusesOverflow = false } = route;
  const naming = namingOf(options, { charset: UTF_8 });
  const places = new Places({ naming, classTypes, refusesOverflow, isValidated });
  const root = places.of(rootLayersOf(options, place, mapping), 'keep');
  return { root, rootNames: rootNamesOf(root, options.root), maxDepth, afterRead };
}

/** The option `root` wins. Without it, each branch of a union may have a name of its own. */
function rootNamesOf({ mapping, xmlns }: Place, given: Name | undefined): RootName[] | undefined {
  const own = { name: given ?? mapping.name, xmlns };
  const branches = given === undefined ? branchesOf(mapping) : [];
  const all = own.name === undefined ? branches : [own, ...branches];
  const names = all.flatMap(({ name, xmlns: uris }) =>
    name === undefined ? [] : { local: name.local, uri: uris?.get(name.prefix) },
  );
  return names.length > 0 && names.length === all.length ? names : undefined;
}
