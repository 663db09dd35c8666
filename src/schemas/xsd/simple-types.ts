// From a simple type, or a complex one's simple content, to how its text is written and read.
import type { Mapping } from '../../mapping/model.js';
import { Inexpressible, type SchemaNode } from './documents.js';
import { derivationOf, type SchemaSet, type Type } from './schema-set.js';

export type TextType = Pick<Mapping, 'type' | 'readAs'>;

const TEXT: TextType = { type: 'string' };
const FLOAT: TextType = { type: 'number', readAs: ['number', 'infinite'] };
const INTEGER = /^((non)?(positive|negative))?integer$|^(unsigned)?(long|int|short|byte)$/i;

const BUILT_IN = new Map<string, TextType>([
  ['decimal', { type: 'decimal' }],
  ['float', FLOAT],
  ['double', FLOAT],
  ['boolean', { type: 'boolean' }],
  ['date', { type: 'date' }],
  ['dateTime', { type: 'dateTime' }],
  ['dateTimeStamp', { type: 'dateTime' }],
]);

export function textTypeOf(
  type: Type,
  set: SchemaSet,
  inside: readonly SchemaNode[] = [],
): TextType {
  if (typeof type === 'string') {
    return BUILT_IN.get(type) ?? (INTEGER.test(type) ? { type: 'integer' } : TEXT);
  }
  if (inside.includes(type)) {
    throw new Inexpressible(type, `The type ${type.name} derives from itself`);
  }
  const of = (other: Type): TextType => textTypeOf(other, set, [...inside, type]);

  const union = type.child('union');
  if (union !== undefined) {
    const named = (union.references.memberTypes ?? []).map((name) => set.typeNamed(name, union));
    const [first = TEXT, ...rest] = [...named, ...union.children].map(of);
    return rest.every((it) => it.type === first.type && it.readAs === first.readAs) ? first : TEXT;
  }
  const derivation = type.child('restriction') ?? derivationOf(type);
  if (derivation === undefined) return TEXT;
  const named = derivation.reference('base');
  const base = of(
    derivation.child('simpleType') ??
      (named === undefined ? 'string' : set.typeNamed(named, derivation)),
  );
  // A number would come back in another spelling, which the pattern may not allow.
  return derivation.child('pattern') === undefined ? base : { ...base, readAs: ['string'] };
}
