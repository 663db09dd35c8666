// From a simple type, or a complex one's simple content, to how its text is written and read.
import { type Mapping, mappingOf, TEXT_KEY, type TextForm } from '../../mapping/model.js';
import { SAFE_DIGITS } from '../../xml/decimals.js';
import { normalized } from '../../xml/whitespace.js';
import { Inexpressible, type SchemaNode } from './documents.js';
import { derivationOf, type SchemaSet, type Type } from './schema-set.js';

export type TextType = Pick<
  Mapping,
  'type' | 'readAs' | 'enumeration' | 'fitsDouble' | keyof TextForm
>;

const TEXT: TextType = { type: 'string' };
const TOKEN: TextType = { type: 'string', whiteSpace: 'collapse' };

function each(names: string, type: TextType): [string, TextType][] {
  return names.split(' ').map((name) => [name, type]);
}

export const BUILT_IN_TYPES: ReadonlyMap<string, TextType> = new Map([
  // XML Schema collapses the whitespace of the last two, and of a list. We keep their text as it came,
  // since programs that were written for earlier releases get it so.
  ...each('string anySimpleType base64Binary anyURI', TEXT),
  ['normalizedString', { type: 'string', whiteSpace: 'replace' }],
  ...each('token language Name NCName NMTOKEN ID IDREF ENTITY duration', TOKEN),
  ...each('NMTOKENS IDREFS ENTITIES', { ...TOKEN, listItem: TOKEN }),
  ...each('QName NOTATION', { ...TOKEN, holdsPrefixes: true }),
  ...(['hexBinary', 'time', 'gYearMonth', 'gYear', 'gMonthDay', 'gMonth', 'gDay'] as const).map(
    (spelling): [string, TextType] => [spelling, { ...TOKEN, spelling }],
  ),
  ['boolean', { type: 'boolean' }],
  ['date', { type: 'date' }],
  ...each('dateTime dateTimeStamp', { type: 'dateTime' }),
  ['decimal', { type: 'decimal' }],
  ...each('float double', { type: 'number', readAs: ['number', 'infinite'] }),
  ...each('integer long unsignedLong', { type: 'integer' }),
  ...each('positiveInteger nonPositiveInteger negativeInteger nonNegativeInteger', {
    type: 'integer',
  }),
  ...each('int short byte unsignedInt unsignedShort unsignedByte', {
    type: 'integer',
    fitsDouble: true,
  }),
]);

export function textTypeOf(
  type: Type,
  set: SchemaSet,
  inside: readonly SchemaNode[] = [],
): TextType {
  if (typeof type === 'string') return BUILT_IN_TYPES.get(type) ?? TEXT;
  if (inside.includes(type)) {
    throw new Inexpressible(type, `The type ${type.name} derives from itself`);
  }
  /** The types that `node` names in an attribute, and those that it defines in place. */
  const typesIn = (node: SchemaNode, attribute: string): TextType[] =>
    [
      ...(node.references[attribute] ?? []).map((name) => set.typeNamed(name, node)),
      ...node.children.filter(({ kind }) => kind === 'simpleType'),
    ].map((other) => textTypeOf(other, set, [...inside, type]));

  const body = type.child('union', 'list', 'restriction') ?? derivationOf(type);
  if (body === undefined) return TEXT;
  if (body.kind === 'union') return unionOf(typesIn(body, 'memberTypes'));
  if (body.kind !== 'list') return restricted(typesIn(body, 'base').at(-1) ?? TEXT, body);
  const [listItem = TEXT] = typesIn(body, 'itemType');
  return mappingOf({ ...TEXT, listItem, holdsPrefixes: listItem.holdsPrefixes });
}

/** libxml2 compares an element with its fixed value as text, so there `1.0` must not come back as `1`. */
export function keepingSpellingOf(fixed: string, content: Mapping): Mapping {
  const { type, whiteSpace, fields } = content;
  if (type === 'object') {
    const text = fields?.get(TEXT_KEY);
    if (fields === undefined || text?.as !== 'text' || content.order !== undefined) return content;
    return { ...content, fields: new Map(fields).set(TEXT_KEY, keepingSpellingOf(fixed, text)) };
  }
  const isNumber = type === 'number' || type === 'decimal' || type === 'integer';
  const written = isNumber ? String(Number(fixed)) : normalized(fixed, whiteSpace);
  if (type === 'boolean' ? /^(true|false)$/.test(fixed) : written === fixed) return content;
  return { ...content, readAs: ['string'], whiteSpace: undefined, enumeration: undefined };
}

/** Text, but for what all members agree on. */
function unionOf(members: readonly TextType[]): TextType {
  const common = <Key extends keyof TextType>(key: Key): TextType[Key] =>
    members.every((it) => it[key] === members[0]?.[key]) ? members[0]?.[key] : undefined;
  const type = members.every((it) => it.readAs === members[0]?.readAs) ? common('type') : undefined;
  const isEnumerated = type !== undefined && members.every((it) => it.enumeration !== undefined);
  return mappingOf({
    type: type ?? 'string',
    readAs: type && common('readAs'),
    whiteSpace: common('whiteSpace'),
    fitsDouble: type && common('fitsDouble'),
    enumeration: isEnumerated ? members.flatMap((it) => it.enumeration ?? []) : undefined,
    holdsPrefixes: members.find((it) => it.holdsPrefixes)?.holdsPrefixes,
  });
}

function restricted(base: TextType, restriction: SchemaNode): TextType {
  if (restriction.kind === 'extension') return base;
  const facet = (...kinds: string[]): string | undefined =>
    restriction.child(...kinds)?.attributes.value?.trim();
  const bounds = [facet('minInclusive', 'minExclusive'), facet('maxInclusive', 'maxExclusive')];
  const isSmall =
    Number(facet('totalDigits')) <= SAFE_DIGITS ||
    (base.type === 'integer' && bounds.every((it) => Number.isSafeInteger(Number(it))));
  const digits = base.type === 'decimal' ? facet('fractionDigits') : undefined;
  const type: TextType = {
    ...base,
    ...mappingOf({
      whiteSpace: (['replace', 'collapse'] as const).find((it) => it === facet('whiteSpace')),
      mostFractionDigits: digits === undefined ? undefined : Number(digits),
      fitsDouble: isSmall || undefined,
    }),
  };
  const values = restriction.children.flatMap(({ kind, attributes }) =>
    kind === 'enumeration' ? (attributes.value ?? []) : [],
  );
  if (restriction.child('pattern') === undefined) return enumerated(type, values);
  if (type.type === 'string') return enumerated({ ...type, readAs: ['string'] }, values);
  // A number would come back in another spelling, which the pattern may not allow.
  const { enumeration, ...rest } = type;
  return { ...rest, readAs: ['string'], whiteSpace: 'collapse' };
}

/** An enumeration is kept only where each value is read in one way, which a date is not. */
function enumerated(type: TextType, values: readonly string[]): TextType {
  if (values.length === 0) return type;
  const isPlainText = (type.spelling ?? type.listItem ?? type.holdsPrefixes) === undefined;
  if (type.type === 'string' && isPlainText) {
    return { ...type, enumeration: values.map((it) => normalized(it, type.whiteSpace)) };
  }
  const isNumber = (type.type === 'integer' || type.type === 'decimal') && !type.readAs;
  return isNumber && values.every((it) => it.length <= SAFE_DIGITS)
    ? { ...type, enumeration: values.map(Number), fitsDouble: true }
    : type;
}
