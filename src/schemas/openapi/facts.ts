// What a JSON Schema promises about a value, for the printers and for telling branches apart.
import type { Facts } from '../../mapping/facts.js';
import type { FlatSchema } from './flatten.js';

export function factsOfSchema(flat: FlatSchema): Facts {
  const { types, isNullable, fitsDouble, hasOtherKeys, component } = flat;
  return {
    nullable: isNullable || (types.size === 0 ? undefined : false),
    enumeration: enumerationOf(flat),
    fitsDouble: fitsDouble || undefined,
    hasOtherKeys: types.has('object') ? hasOtherKeys : undefined,
    typeName: component?.startsWith('__schema') === true ? undefined : component,
    documentation: flat.description,
    typeDocumentation: flat.componentDescription,
  };
}

function enumerationOf({ types }: FlatSchema): Facts['enumeration'] {
  const values = [...types.values()].flatMap((ofType) => ofType ?? [undefined]);
  return values.length > 0 && values.every(isScalar) ? values : undefined;
}

function isScalar(value: unknown): value is string | number | boolean {
  return ['string', 'number', 'boolean'].includes(typeof value);
}
