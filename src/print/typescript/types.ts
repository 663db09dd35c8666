// TypeScript types as they will be printed.

/** A string is the text of a keyword or a literal. */
export type Type = string | Union | List | ObjectType | Tagged | Declaration;

export interface Union {
  readonly kind: 'union';
  readonly of: readonly Type[];
}

export interface List {
  readonly kind: 'list';
  readonly item: Type;
}

export interface ObjectType {
  readonly kind: 'object';
  readonly properties: readonly Property[];
  /** The type of the keys that `properties` lacks, if there may be any. */
  readonly others?: Type | undefined;
}

export interface Property {
  readonly key: string;
  readonly type: Type;
  readonly isRequired: boolean;
  readonly documentation?: string | undefined;
}

/** An object type with a key that must have one value. */
export interface Tagged {
  readonly kind: 'tagged';
  readonly type: Type;
  readonly key: string;
  readonly value: string;
}

/** A type that may get a name. One that the schema does not name gets one only if it is used twice. */
export interface Declaration {
  readonly kind: 'declaration';
  readonly wantedName: string;
  readonly isNamed: boolean;
  readonly documentation: string | undefined;
  type: Type;
  useCount: number;
}

export function listOf(item: Type): List {
  return { kind: 'list', item };
}

export function required(key: string, type: Type): Property {
  return { key, type, isRequired: true };
}

export function optional(key: string, type: Type): Property {
  return { key, type, isRequired: false };
}

export function unionOf(types: readonly Type[]): Type {
  const of = [
    ...new Set(
      types.flatMap((it) => (typeof it !== 'string' && it.kind === 'union' ? it.of : [it])),
    ),
  ];
  if (of.includes('unknown')) return 'unknown';
  return of.length > 1 ? { kind: 'union', of } : (of[0] ?? 'never');
}

/** The text of a literal type. */
export function literalOf(value: string | number | boolean): string {
  if (typeof value !== 'string') return String(value);
  const escaped = JSON.stringify(value)
    .slice(1, -1)
    .replace(/\\.|'/g, (it) => (it === '\\"' ? '"' : it === "'" ? "\\'" : it));
  return `'${escaped}'`;
}
