// The simple type of an attribute, or of an element's text.
import type { ScalarType } from '../../mapping/types.js';
import type { Site } from './site.js';

export interface TextType {
  /** Built-in types of XSD, without a prefix. Several make a union. */
  readonly bases: readonly string[];
  readonly enumeration?: readonly string[] | undefined;
  readonly typeName?: string | undefined;
  readonly documentation?: string | undefined;
}

export const ANY_TEXT: TextType = { bases: ['string'] };

/** A value of each kind that data may hold for a type, to ask the resolvers with. */
const SAMPLES: Record<ScalarType, readonly unknown[]> = {
  string: [''],
  number: [0],
  integer: [0, 0n],
  decimal: [0],
  boolean: [true],
  date: ['', new Date(0)],
  dateTime: ['', new Date(0)],
};

/** Whether a function of the user's chooses what is written, so that the value's type says nothing. */
export function isResolved(site: Site): boolean {
  const { written, own, prototype, rules } = site;
  const samples = scalarTypesOf(site).flatMap((type) => SAMPLES[type]);
  if (prototype !== undefined) samples.push(Object.create(prototype));
  // A field's own `type` tells how the result of its `value` is written.
  if (own.value !== undefined) return typeof own.type !== 'string' && own.fields === undefined;
  return written.value !== undefined || samples.some((it) => rules.resolvers?.find(it));
}

/** Undefined if the value is not known to be text. */
export function textTypeOf(site: Site): TextType | undefined {
  const types = scalarTypesOf(site);
  const { enumeration, typeName, typeDocumentation } = site.value.facts;
  if (isResolved(site) || (types.length === 0 && enumeration === undefined)) return undefined;

  const bases = types.length === 0 ? ['string'] : types.map((type) => builtInOf(type, site));
  // XSD cannot enumerate booleans, and a value that is rounded or replaced is another value.
  const isAsListed =
    !bases.includes('boolean') && (site.own.fractionDigits ?? site.own.value) === undefined;
  const listed = isAsListed ? enumeration?.map(String) : undefined;
  return { bases, enumeration: listed, typeName, documentation: typeDocumentation };
}

function scalarTypesOf({ value, own, prototype }: Site): readonly ScalarType[] {
  if (typeof own.type === 'string' && own.type !== 'object' && value.kind === 'scalar') {
    return [own.type];
  }
  // What the toJSON of a class returns is not known.
  if (prototype !== undefined && value.kind !== 'scalar') return [];
  return value.readAs?.filter((type) => type !== 'infinite') ?? [];
}

function builtInOf(type: ScalarType, { value, written }: Site): string {
  if (type === 'integer') return value.facts.fitsDouble === true ? 'long' : 'integer';
  // xs:decimal allows no exponent, which only a type that the writer follows rules out.
  return type === 'number' || (type === 'decimal' && written.type !== type) ? 'double' : type;
}

/** The type that takes the text of each of these. */
export function unionOf(types: readonly TextType[]): TextType {
  const [first = ANY_TEXT] = types;
  if (types.length <= 1) return first;
  const bases = [...new Set(types.flatMap((it) => it.bases))];
  const isListed = types.every((it) => it.enumeration !== undefined);
  return {
    ...(types.every((it) => it.typeName === first.typeName) && first),
    bases: bases.includes('string') ? ANY_TEXT.bases : bases,
    enumeration: isListed ? [...new Set(types.flatMap((it) => it.enumeration ?? []))] : undefined,
  };
}

/** The type that also takes the empty text that stands for a value that is null or missing. */
export function orEmpty(type: TextType, site: Site, remedy: string): TextType {
  const { bases, enumeration } = type;
  if (!bases.includes('string')) {
    site.refuse(
      `it can be written as an empty element, which is no valid xs:${bases.join(' or xs:')}`,
      remedy,
    );
  }
  if (enumeration === undefined) return type;
  if (site.rules.indentsEmpty) return ANY_TEXT;
  return enumeration.includes('') ? type : { bases, enumeration: [...enumeration, ''] };
}
