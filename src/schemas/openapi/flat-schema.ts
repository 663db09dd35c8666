// All that several schemas say about one value, with `$ref`, `allOf` and unions followed.
import { type Allowed, ANYTHING } from './allowed.js';
import { Hints } from './hints.js';
import type { Located, Schema, Term } from './schemas.js';
import type { XmlObject } from './xml-object.js';

export type Kind = 'scalar' | 'list' | 'object';

/**
 * The properties that cannot have their usual name, by key. A `twin` is one of several unwrapped lists
 * of one component in OpenAPI 3.1: it loses only the component's name. A `rival` loses any name.
 */
export type Clashes = ReadonlyMap<string, 'twin' | 'rival'>;

/** Limits a schema to one of the things that it allows. */
export interface Narrowing {
  /** The index of the one branch that holds, by the place of its union. */
  readonly picks?: Readonly<Record<string, number>> | undefined;
  /** `any` is for a value that fits none of its hints. */
  readonly kind?: Kind | 'anything' | undefined;
  /** A component that extends the schema, and that a discriminator can name. */
  readonly subtype?: Located | undefined;
  /** Those of all branches together, which hold in each branch too. */
  readonly clashes?: Clashes | undefined;
}

export interface FlatUnion {
  readonly at: string;
  /** Undefined for one that the narrowing rules out. */
  readonly branches: readonly (FlatSchema | undefined)[];
  /** Whether the branches ask for different names, namespaces or node types. */
  readonly differsInTag: boolean;
}

export class FlatSchema {
  readonly at: string;
  xml: XmlObject = {};
  /** The component whose name an element may take. */
  component: Located | undefined = undefined;
  /** The component that describes the value best: under a narrowing, that of the branch. */
  namedType: Located | undefined = undefined;
  description: string | undefined = undefined;
  types: Allowed = ANYTHING;
  readonly hints = new Hints();
  /** Whether anything is allowed, so that `types` holds only the hints. */
  isOpen = false;
  format: unknown = undefined;
  /** Whether a branch of one of its unions is a `float` or a `double`. */
  hasFloatBranch = false;
  isNullable = false;
  fitsDouble = false;
  isReadOnly = false;
  isWriteOnly = false;
  /** Unset if the schema does not say. */
  hasOtherKeys: boolean | undefined = undefined;
  /** The schema that has the keyword `discriminator`. */
  discriminating: Located | undefined = undefined;
  /** The key of that discriminator, if this is the branch of its `defaultMapping`. */
  defaultFor: string | undefined = undefined;
  readonly required = new Set<unknown>();
  /** Several schemas may describe one property, or the items. */
  readonly properties = new Map<string, readonly Term[]>();
  readonly items: Term[] = [];
  /** Each gives terms for a key that `properties` lacks. They depend only on `patterns`. */
  readonly others: ((key: string) => readonly Term[])[] = [];
  readonly patterns: Pick<RegExp, 'test'>[] = [];
  /** Every schema that went into this one. */
  readonly sources = new Set<Schema>();
  /** The unions whose branches were merged. */
  readonly unions: FlatUnion[] = [];

  constructor(
    readonly terms: readonly Term[],
    readonly narrowing: Narrowing,
  ) {
    this.at = terms.at(-1)?.at ?? '#';
  }

  get isList(): boolean {
    return this.types.has('array');
  }

  get isFloat(): boolean {
    return this.hasFloatBranch || this.format === 'float' || this.format === 'double';
  }

  termsOfOther(key: string): Term[] {
    return this.others.flatMap((termsOf) => termsOf(key));
  }

  addProperty(key: string, terms: readonly Term[]): void {
    this.properties.set(key, [...(this.properties.get(key) ?? []), ...terms]);
  }
}

export function kindOf(type: string): Kind {
  return type === 'array' ? 'list' : type === 'object' ? 'object' : 'scalar';
}

export function allowsKind(types: Allowed, kind: Kind): boolean {
  return types.size === 0 || [...types.keys()].some((type) => kindOf(type) === kind);
}

/** The terms for a value that fits one of `branches`. A branch with no terms does not count. */
export function either(at: string, branches: readonly (readonly Term[])[]): readonly Term[] {
  const given = branches.filter((terms) => terms.length > 0);
  return given.length > 1 ? [{ at, branches: given }] : (given[0] ?? []);
}
