/**
 * What a schema promises about a value. Only the printers use it: writing and reading check none of
 * it. A fact that is unset is unknown, which is not the same as false.
 */
export interface Facts {
  /** Whether every valid object has this field. For a list, that says nothing about its length. */
  readonly required?: boolean | undefined;
  /** Whether the value may be null. For a list's items, see the mapping of the items. */
  readonly nullable?: boolean | undefined;
  /** The only values besides null that are allowed, as they stand in the data. */
  readonly enumeration?: readonly (string | number | boolean)[] | undefined;
  /** True for a number type whose values are all read as numbers, and never as strings of digits. */
  readonly fitsDouble?: boolean | undefined;
  /** Whether an object may have keys that the schema does not list. Most schemas leave it unset. */
  readonly hasOtherKeys?: boolean | undefined;
  /** The type's name in the schema. Two different types may have one name. */
  readonly typeName?: string | undefined;
  /** Whether `xsi:type` must name another type in the place of this one. */
  readonly isAbstract?: boolean | undefined;
  /** What the schema says about this field. */
  readonly documentation?: string | undefined;
  /** What the schema says about the type that `typeName` names. */
  readonly typeDocumentation?: string | undefined;
}

/** The facts of a mapping, without the rest of it. */
export function factsOf(mapping: Facts): Facts {
  const { required, nullable, enumeration, fitsDouble, hasOtherKeys } = mapping;
  const { typeName, isAbstract, documentation, typeDocumentation } = mapping;
  const ofValue = { required, nullable, enumeration, fitsDouble, hasOtherKeys };
  return { ...ofValue, typeName, isAbstract, documentation, typeDocumentation };
}
