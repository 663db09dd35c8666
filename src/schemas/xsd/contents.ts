// From a type to the part of a mapping that says what is inside an element.
import type { Admits, Lossless } from '../../mapping/lossless.js';
import { type Mapping, mappingOf, TEXT_KEY } from '../../mapping/model.js';
import { type Attributes, attributesOf } from './attributes.js';
import { ChildOrder } from './child-order.js';
import { hasSimpleContent, isComplex, isMixed } from './derivation.js';
import type { QName, SchemaNode } from './documents.js';
import { type KeyMaker, KeyTable } from './keys.js';
import { type KeyOf, occurrencesIn, orderingOf, WILD } from './ordering.js';
import {
  ANY_CONTENT,
  ANYTHING,
  type ElementParticle,
  type Group,
  leavesOf,
  type Occurs,
  particleOf,
} from './particles.js';
import type { Prefixes } from './prefixes.js';
import type { SchemaSet, Type } from './schema-set.js';
import { type TextType, textTypeOf } from './simple-types.js';
import { ONE_OR_MORE, Wildcards } from './wildcards.js';

export interface Context {
  readonly set: SchemaSet;
  readonly prefixes: Prefixes;
  readonly keys: KeyMaker | undefined;
  readonly isLossless: boolean;
  readonly element: (name: QName, declaration: SchemaNode, occurs: Occurs) => Mapping;
  /** Types hold each other, so their child elements are translated later. */
  readonly later: (fill: () => void) => void;
}

/** What a type says, whichever element has it. */
export interface Content {
  readonly mapping: Mapping;
  /** With how many keys of `order` come before them. */
  readonly wildcards?: { readonly all: Wildcards; readonly at: number } | undefined;
}

const NO_FIELDS: ReadonlyMap<string, Mapping> = new Map();
const TEXT: Mapping = { as: 'text', type: 'string' };
const PIECES_OF_TEXT: Mapping = { ...TEXT, list: true };

export function contentOf(type: Type, context: Context): Content {
  if (type === 'anyType') return anyContent(context);
  if (!isComplex(type)) return { mapping: bareText(textTypeOf(type, context.set), context) };
  const table = new KeyTable(type, context.keys, context.prefixes);
  if (!hasSimpleContent(type, context.set)) return childContent(type, table, context);

  const text = textTypeOf(type, context.set);
  const textKey = table.addText();
  const attributes = attributesOf(type, table, context);
  if (attributes.fields.size === 0 && !(context.isLossless && attributes.admits)) {
    return { mapping: { ...bareText(text, context), ...startTagOf(attributes) } };
  }
  attributes.fields.set(textKey, textField(text));
  return { mapping: objectOf(attributes, context) };
}

/** Text in an object of its own, where it needs a key beside it. */
export function textObject(text: TextType, context: Context): Mapping {
  const fields = new Map([[TEXT_KEY, textField(text)]]);
  return objectOf({ fields, constants: undefined, admits: undefined }, context);
}

function textField(text: TextType): Mapping {
  return { ...text, as: 'text', required: true };
}

/** A value with prefixes is an object only where it needs declarations beside it. */
function bareText(text: TextType, context: Context): Mapping {
  if (!context.isLossless || text.holdsPrefixes !== true) return { ...text, fields: NO_FIELDS };
  return { ...text, ...textObject(text, context), readAs: ['string'] };
}

function startTagOf({ constants, admits }: Attributes): Mapping {
  return mappingOf({ attributes: constants, skipsUnknownAttributes: admits && true });
}

function objectOf(
  attributes: Attributes,
  { isLossless, prefixes }: Context,
  children: Omit<Lossless, 'attributes'> = { hasOrder: false, elements: undefined },
): Mapping {
  const { fields } = attributes;
  const nothing: Admits = () => false;
  const hasPrefixes = [...fields.values()].some(({ holdsPrefixes }) => holdsPrefixes);
  const admits = attributes.admits ?? (hasPrefixes ? nothing : undefined);
  const lossless = { ...children, attributes: admits && { admits, ownNamespaces: prefixes.fixed } };
  const needsKeys = isLossless && (children.hasOrder || admits !== undefined);
  return { type: 'object', fields, ...startTagOf(attributes), ...(needsKeys && { lossless }) };
}

/** An element with no type. */
function anyContent(context: Context): Content {
  if (!context.isLossless) {
    const all = new Wildcards(ANY_CONTENT, () => WILD, NO_FIELDS, undefined, context);
    return { mapping: {}, wildcards: { all, at: 0 } };
  }
  const attributes = { fields: new Map(), constants: undefined, admits: ANYTHING.admits };
  const children = { content: ANY_CONTENT, keyOf: () => WILD, textKey: TEXT_KEY, place: 'anyType' };
  const { mapping, wildcards } = withChildren(attributes, children, context);
  return { mapping: { ...mapping, readAs: ['string'] }, wildcards };
}

function childContent(type: SchemaNode, table: KeyTable, context: Context): Content {
  const { set, isLossless } = context;
  const content = particleOf(type, set);
  const elements = leavesOf(content).filter((leaf) => leaf.kind === 'element');
  // Of two elements with one local name, the one with no prefix, or the type's own, gets the bare key.
  for (const uri of ['', type.document.namespace]) {
    for (const { name } of elements) if (name.uri === uri) table.add(name, 'element');
  }
  const keys = new Map(elements.map((leaf) => [leaf, table.add(leaf.name, 'element')]));
  const attributes = attributesOf(type, table, context);
  const textKey = isMixed(type, set, !isLossless) ? table.addText() : undefined;
  const keyOf: KeyOf = (leaf) => keys.get(leaf as ElementParticle) ?? WILD;
  return withChildren(
    attributes,
    {
      content,
      keyOf,
      textKey: isLossless || textKey === TEXT_KEY ? textKey : undefined,
      place: type.shortPlace,
    },
    context,
  );
}

function withChildren(
  attributes: Attributes,
  children: { content: Group; keyOf: KeyOf; textKey: string | undefined; place: string },
  context: Context,
): Content {
  const { content, keyOf, textKey } = children;
  const { set, isLossless } = context;
  const { fields } = attributes;
  const leaves = leavesOf(content);
  const elements = leaves.filter((leaf) => leaf.kind === 'element');
  const occurrences = occurrencesIn(content, keyOf);
  const ordering = orderingOf(content, keyOf);
  const wild = occurrences.get(WILD);
  const occurs = content === ANY_CONTENT ? undefined : { min: 0, max: wild?.max ?? 0 };
  const wildcards = wild && new Wildcards(content, keyOf, fields, occurs, context);

  const comesAgain = (leaf: ElementParticle): boolean =>
    occurrences.get(keyOf(leaf))?.max === 1 &&
    wildcards?.admits(leaf.name.uri) === true &&
    set.find('element', leaf.name) !== undefined;
  // Under `lossless`, what a wildcard takes of a sibling's name goes to `xmlElements`.
  const alsoWild = new Set(isLossless ? [] : elements.filter(comesAgain).map(keyOf));
  const isMixed = textKey !== undefined && leaves.length > 0;
  if (textKey !== undefined) fields.set(textKey, isLossless && isMixed ? PIECES_OF_TEXT : TEXT);
  context.later(() => {
    for (const leaf of elements) {
      const key = keyOf(leaf);
      const known = fields.get(key);
      // Two declarations of one name have one type, but only one of them may be nillable.
      if (known !== undefined && (known.nullable || !leaf.declaration.is('nillable'))) continue;
      const field = context.element(leaf.name, leaf.declaration, occurrences.get(key) ?? leaf);
      fields.set(key, alsoWild.has(key) ? { ...field, ...ONE_OR_MORE } : field);
    }
  });

  const hasOrder = isMixed || wildcards !== undefined || !ordering.isFixed;
  const sequence = new ChildOrder({ ...children, ...ordering, alsoWild, isLossless });
  const needsSequence = isLossless ? hasOrder : isMixed || sequence.arrange !== undefined;
  const order = [...(textKey === undefined ? [] : [textKey]), ...ordering.order];
  return {
    mapping: {
      ...objectOf(attributes, context, {
        hasOrder,
        elements: wildcards && { admits: wildcards.admits },
      }),
      order: order.filter((key) => key !== WILD),
      ...(needsSequence && { sequence }),
    },
    wildcards: wildcards && { all: wildcards, at: order.indexOf(WILD) },
  };
}
