// What is written inside one element: its attributes, its children and its text.
import { show } from '../../checks.js';
import { impliesList, itemNamerOf, roleOf } from '../../mapping/model.js';
import { isUnwrapped, type ListPlace, placeOfItems } from '../../options/lists.js';
import { ITEM, nameOfField } from '../../options/naming.js';
import type { Name } from '../../xml/names.js';
import { XSI } from '../../xml/namespaces.js';
import type { Site } from './site.js';
import { ANY_TEXT, isResolved, orEmpty, type TextType, textTypeOf } from './text-types.js';

/** An element or attribute as its parent sees it. */
export interface Child {
  readonly local: string;
  readonly uri: string;
  readonly site: Site;
  readonly isRequired: boolean;
  readonly documentation?: string | undefined;
}

export interface Attribute extends Child {
  readonly type: TextType;
  /** The text of a constant attribute. */
  readonly fixed?: string | undefined;
}

export interface Element extends Child {
  readonly name: Name;
  readonly key: string;
  readonly kind: ListPlace['kind'];
  readonly repeats: boolean;
  /** How a null is written. Unset if there is none, or if it leaves no element. */
  readonly nullAs: 'nil' | 'empty' | undefined;
}

export interface Content {
  readonly attributes: readonly Attribute[];
  readonly elements: readonly Element[];
  /** How many of `elements` come first, and always in this order. */
  readonly orderedCount: number;
  readonly text?: TextType | undefined;
  /** Whether it also has elements whose names come from the data. */
  readonly isOpen?: boolean | undefined;
}

/** The content that an element may have, once for each kind of value. Undefined if it can be anything. */
export function contentsOf(element: Element): Content[] | undefined {
  const { site } = element;
  const { kind, listsKeys, hasOtherKeys, mapping } = site.value;
  if (isResolved(site)) return undefined;
  if (
    (mapping.wildcard ?? mapping.refusal) !== undefined ||
    (mapping.variantNames?.().length ?? 0) > 1
  ) {
    site.refuse(
      'it has open content or derived types',
      'Send the XSD that these options come from',
    );
  }
  const text = textTypeOf(site);
  const isObject = listsKeys || hasOtherKeys;
  if (text === undefined && kind !== 'list' && !isObject) return undefined;
  return [
    ...(text === undefined ? [] : [{ ...tagOf(site), text }]),
    ...(kind === 'list' && !holdsUnwrappedList(element) ? [listContent(element)] : []),
    ...(isObject ? [objectContent(site)] : []),
  ];
}

/** The content of an element that has only its constant attributes. */
function tagOf(site: Site): Content {
  const attributes = Array.from(site.written.attributes?.values() ?? [], ({ name, text }) => ({
    ...{ local: name.local, uri: site.uriOf(name, 'attribute'), site },
    ...{ isRequired: true, type: ANY_TEXT, fixed: text },
  }));
  return { attributes, elements: [], orderedCount: 0 };
}

function listContent(list: Element): Content {
  const tag = tagOf(list.site);
  if (itemNamerOf(list.site.written) !== undefined) return { ...tag, isOpen: true };
  const elements = itemsOf(list);
  return { ...tag, elements, orderedCount: elements.length === 1 ? 1 : 0 };
}

function holdsUnwrappedList(element: Element): boolean {
  const { value, written, rules } = element.site;
  return (
    value.kind === 'list' && element.kind !== 'root' && isUnwrapped(element, written, rules.naming)
  );
}

function itemsOf(element: Element): Element[] {
  const { site, key } = element;
  const list = holdsUnwrappedList(element) ? { ...site.written, wrapped: false } : site.written;
  const { kind, name = ITEM } = placeOfItems(element, list, site.rules.naming);
  return site.item(list).alternatives.flatMap((item) => {
    const ofClass = kind === 'root item' ? item.ofClass.name : undefined;
    return elementsAt(item, item.own.name ?? ofClass ?? name, key, kind);
  });
}

/** The elements that a value may be written as. For an unwrapped list, those are its items. */
export function elementsAt(site: Site, name: Name, key: string, kind: Element['kind']): Element[] {
  const element = elementAt(site, name, key, kind);
  if (!holdsUnwrappedList(element)) return [element];
  if (itemNamerOf(site.written) !== undefined) {
    site.refuse(
      'a function names the items of an unwrapped list',
      'Wrap the list, or give item a name',
    );
  }
  const items = itemsOf(element).map((item) => ({ ...item, documentation: element.documentation }));
  // The writer leaves out a null only where its own mapping tells it that this is a list.
  const writesNull = site.value.facts.nullable === true && impliesList(site.written) === undefined;
  const single = { ...element, isRequired: false, nullAs: writesNull ? element.nullAs : undefined };
  return single.nullAs !== undefined || contentsOf(single)?.length !== 0
    ? [...items, single]
    : items;
}

function elementAt(site: Site, name: Name, key: string, kind: Element['kind']): Element {
  const { required, nullable, documentation } = site.value.facts;
  const { nulls } = site;
  const omitsNull =
    nulls === 'never' ||
    (kind === 'field' && (nulls === 'omit' || (nulls === 'empty' && site.omitEmpty)));
  // Where no schema says whether a value can be null, that is allowed for as long as it costs no type.
  const isNil = nulls === 'nil' && nullable !== false;
  const isEmpty = nulls !== 'nil' && !omitsNull && nullable === true;
  const mayGo = (omitsNull && nullable !== false) || (site.omitEmpty && mayBeEmpty(site));
  return {
    ...{ name, key, kind, site, documentation },
    ...{ local: name.local, uri: site.uriOf(name, 'element') },
    isRequired: kind === 'field' && required === true && !mayGo && !mayVanish(site),
    repeats: kind === 'item' || kind === 'root item',
    nullAs: isNil ? 'nil' : isEmpty ? 'empty' : undefined,
  };
}

function mayBeEmpty(site: Site): boolean {
  return site.value.kind !== 'scalar' || textTypeOf(site)?.bases.includes('string') !== false;
}

/** A function that chooses what is written may choose nothing. */
function mayVanish(site: Site): boolean {
  return site.own.value !== undefined || isResolved(site);
}

function objectContent(site: Site): Content {
  const { value, written, unmapped } = site;
  const takesUnmapped = unmapped === 'keep' || written.fields === undefined;
  const keys = value.keys.filter((key) => takesUnmapped || written.fields.has(key));
  const order = (written.sequence === undefined ? written.order : undefined) ?? [];
  const ordered = new Set(order.filter((key) => keys.includes(key)));

  const attributes = [...tagOf(site).attributes];
  const elements: Element[] = [];
  const texts: TextType[] = [];
  let orderedCount = 0;
  for (const key of new Set([...ordered, ...keys])) {
    const { alternatives } = site.field(key);
    const inRole = (role: string): Site[] => alternatives.filter((it) => roleOf(it.own) === role);
    texts.push(...inRole('text').map(textOf));
    attributes.push(
      ...ofOneField(
        inRole('attribute').map((it) => attributeAt(it, key)),
        alternatives,
      ),
    );
    const own = inRole('element').flatMap((it) => elementsAt(it, nameAt(it, key), key, 'field'));
    elements.push(...ofOneField(own, alternatives));
    // The items of one list that have several names come in any order.
    const isInOrder =
      orderedCount + own.length === elements.length &&
      !own.some((it) => it.repeats && it.local !== own[0]?.local);
    if (ordered.has(key) && isInOrder) orderedCount = elements.length;
  }
  const text = texts.length > 1 ? ANY_TEXT : texts[0];
  return { attributes, elements, orderedCount, text, isOpen: value.hasOtherKeys && takesUnmapped };
}

/** A child is required only if each branch of its field's union has it. */
function ofOneField<T extends Child>(children: readonly T[], alternatives: readonly Site[]): T[] {
  const isOne =
    children.length === alternatives.length && new Set(children.map((it) => it.local)).size === 1;
  return children.map((child) => (isOne ? child : { ...child, isRequired: false }));
}

function nameAt(site: Site, key: string): Name {
  return (
    nameOfField(key, site.own, site.rules.naming) ??
    site.refuse(`the key ${show(key)} is no XML name`, 'Give it a name in fields')
  );
}

function attributeAt(site: Site, key: string): Attribute {
  const name = nameAt(site, key);
  const uri = site.uriOf(name, 'attribute');
  if (uri === XSI.uri && name.local === 'type') {
    site.refuse(
      'xsi:type names types that the options do not describe',
      'Use an attribute of your own',
    );
  }
  const { required, nullable, documentation } = site.value.facts;
  const mayGo =
    nullable !== false || mayVanish(site) || (site.own.omitEmpty === true && mayBeEmpty(site));
  const type = textTypeOf(site) ?? ANY_TEXT;
  return {
    local: name.local,
    uri,
    site,
    documentation,
    type,
    isRequired: required === true && !mayGo,
  };
}

function textOf(site: Site): TextType {
  const type = textTypeOf(site) ?? ANY_TEXT;
  const { required, nullable } = site.value.facts;
  if (required !== false && nullable !== true) return type;
  return orEmpty(type, site, 'Make it required and not nullable, or write it as an element');
}
