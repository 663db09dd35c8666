// What a JSON Schema promises about a value, for the printers and for telling branches apart.
import type { Facts } from '../../mapping/facts.js';
import type { Mapping } from '../../mapping/model.js';
import type { FlatSchema } from './flat-schema.js';

/** How zod names a definition that has no `id`. */
const UNNAMED = /^(__schema\d+)?$/;

export function factsOfSchema(flat: FlatSchema): Facts {
  const { types, isNullable, fitsDouble, hasOtherKeys, namedType } = flat;
  const isNamed = !UNNAMED.test(namedType?.component ?? '');
  const ofType = namedType?.schema.description;
  // Beside another type, nothing else in the mapping shows that the value may be such an object.
  const isBare = flat.properties.size === 0 && types.size > 1;
  return {
    nullable: isNullable || (types.size === 0 ? undefined : false),
    enumeration: enumerationOf(flat),
    fitsDouble: (fitsDouble && types.has('integer')) || undefined,
    hasOtherKeys: types.has('object') ? (hasOtherKeys ?? (isBare || undefined)) : undefined,
    typeName: isNamed ? namedType?.component : undefined,
    documentation: flat.description,
    typeDocumentation: typeof ofType === 'string' ? ofType : undefined,
  };
}

/** `required` does not hold for a `readOnly` property in a request, or a `writeOnly` one in a response. */
export function factsOfProperty(
  { isList, isNullable, isReadOnly, isWriteOnly }: FlatSchema,
  { as }: Pick<Mapping, 'as'>,
  isRequired: boolean,
): Mapping {
  const required = isRequired && !isReadOnly && !isWriteOnly;
  if (!isRequired || isReadOnly) return { required };
  if (isList) return { required, whenMissing: 'empty list' };
  return { required, whenMissing: as !== undefined && isNullable ? 'null' : undefined };
}

function enumerationOf({ types }: FlatSchema): Facts['enumeration'] {
  const values = [...types.values()].flatMap((ofType) => ofType ?? [undefined]);
  return values.length > 0 && values.every(isScalar) ? values : undefined;
}

export function isScalar(value: unknown): value is string | number | boolean {
  return ['string', 'number', 'boolean'].includes(typeof value);
}
