// How one slot leads to another: to its fields and items, and to itself under another mapping.
import { elementName } from '../builder/content.js';
import { isNode } from '../builder/node.js';
import { isList, isObject } from '../checks.js';
import { classMappingOf, prototypeOfClass } from '../mapping/classes.js';
import { wrappedIfAsked } from '../mapping/layers.js';
import {
  impliesList,
  itemMappingOf,
  type Mapping,
  mappingOf,
  merge,
  NO_MAPPING,
  VARIANT_KEY,
  withBranch,
  withVariant,
} from '../mapping/model.js';
import { placeOfItems } from '../options/lists.js';
import { nameOfField, unknownVariant } from '../options/naming.js';
import { Fault } from '../xml/error.js';
import type { Name } from '../xml/names.js';
import { Cache } from './cache.js';
import { type Inherited, type Layout, layoutOf } from './layout.js';
import { type Link, type Place, Slot } from './slot.js';

/** All that the root's slot is made from. */
export interface Root {
  readonly place: Place;
  readonly mapping: Mapping;
  readonly inherited: Inherited;
}

const UNWRAPPED: Mapping = { wrapped: false };

const slotsByKey = new Cache<Root | Layout | Slot, string, Slot>();
const slotsByMapping = new Cache<Slot, Mapping, Slot>();
// These are kept by layout and not by slot, so that a type that holds itself adds none.
const overClass = new Cache<Layout, Mapping, Mapping>();
const underBranch = new Cache<Layout, Mapping, Mapping>();
const underVariant = new Cache<Layout, string, Mapping>();

export function rootSlot(root: Root): Slot {
  return slotsByKey.get(
    root,
    '',
    () => new Slot(root.place, layoutOf(root.mapping, root.inherited)),
  );
}

export function fieldSlot(owner: Layout, key: string): Slot {
  return slotsByKey.get(owner, key, () => {
    const { mapping, part } = owner.fieldAt(key);
    const { inherited } = owner;
    const name = nameOfField(key, mapping, inherited.naming, inherited.keyPrefix);
    return new Slot({ kind: 'field', key, name }, layoutOf(mapping, inherited), part);
  });
}

/** As `fieldSlot`, by way of the link from the field before. */
export function linkedFieldSlot(owner: Layout, key: string, link: Link): Slot {
  const { last, beforeLast } = link;
  if (last !== undefined && last.key === key) return last;
  if (beforeLast !== undefined && beforeLast.key === key) return beforeLast;
  return link.note(fieldSlot(owner, key));
}

export function itemSlot(list: Slot): Slot {
  return list.items.last ?? list.items.note(cachedItemSlot(list));
}

function cachedItemSlot(slot: Slot): Slot {
  // No name is empty, so this key is none of those that `namedSlot` uses.
  return slotsByKey.get(slot, '', () => {
    const { layout } = slot;
    const { mapping, inherited } = layout;
    const isSingle = mapping.list === false && !impliesList({ ...mapping, list: undefined });
    if (isSingle && inherited.unmapped === 'throw') {
      const remedy =
        slot.place.kind === 'root'
          ? 'for rows under the root, give their field as the option items'
          : 'give a single value instead of the array';
      throw new Fault(
        'XML_INVALID_VALUE',
        `A list stands where there is room for one value; ${remedy}`,
      );
    }
    const list = slot.isUnwrapped
      ? underBranch.get(layout, UNWRAPPED, () => merge(mapping, UNWRAPPED))
      : mapping;
    const place = placeOfItems(slot.place, list, inherited.naming);
    const hasDefaultName = place.kind === 'root item';
    return new Slot({ ...place, hasDefaultName }, layoutOf(itemMappingOf(list), inherited));
  });
}

/** An item's slot under the name that an `item` function gave, which nothing else replaces. */
export function namedSlot(slot: Slot, given: unknown): Slot {
  if (given === undefined) return slot;
  const name = elementName(given);
  const place = { kind: 'item', key: slot.key, name } as const;
  return slotsByKey.get(slot, name.text, () => new Slot(place, slot.layout));
}

/** The slot under all that a value decides: the branch of a union, its class, and its `xsi:type`. */
export function slotForValue(given: Slot, data: unknown, classMapping: Mapping): Slot {
  const chosen = given.layout.dependsOnValue ? slotForBranch(given, data) : given;
  const slot = slotForClass(chosen, classMapping);
  if (!slot.layout.dependsOnValue || !isObject(data) || isList(data) || isNode(data)) return slot;
  return slotForType(slot === chosen ? slot : slotForBranch(slot, data), data);
}

export function slotForClass(slot: Slot, classMapping: Mapping): Slot {
  if (classMapping === NO_MAPPING) return slot;
  const { last, beforeLast } = slot.classes;
  if (last?.classMapping === classMapping) return last;
  if (beforeLast?.classMapping === classMapping) return beforeLast;
  return slot.classes.note(cachedClassSlot(slot, classMapping));
}

function cachedClassSlot(slot: Slot, classMapping: Mapping): Slot {
  const { mapping } = slot.layout;
  const merged = overClass.get(slot.layout, classMapping, () => {
    // The class that the value has replaces the class that `type` declares.
    const type = typeof mapping.type === 'function' ? undefined : mapping.type;
    const shape = { ...classMapping, name: undefined, value: undefined };
    return merge(shape, mappingOf({ ...mapping, type }));
  });
  const takesName = slot.place.hasDefaultName === true && mapping.name === undefined;
  return slotUnder(slot, merged, takesName ? classMapping.name : undefined, classMapping);
}

export function slotForBranch(slot: Slot, data: unknown): Slot {
  const branch = slot.layout.pickBranch?.(data);
  return branch === undefined ? slot : slotForBranch(slotUnderBranch(slot, branch), data);
}

function slotUnderBranch(slot: Slot, branch: Mapping): Slot {
  const { layout, place } = slot;
  const merged = underBranch.get(layout, branch, () =>
    withBranch(layout.mapping, wrappedIfAsked(branch, layout.inherited.naming.lists)),
  );
  const hasGivenRoot = place.kind === 'root' && place.hasDefaultName !== true;
  return slotUnder(slot, merged, hasGivenRoot ? undefined : branch.name);
}

/** Follows the class that the mapping's `type` names, or the `xsi:type` that the object names. */
function slotForType(slot: Slot, object: object): Slot {
  const { declaredClass, hasVariants } = slot.layout;
  if (declaredClass !== undefined) {
    const prototype = prototypeOfClass(declaredClass(), `What the type of ${slot.key} returns`);
    return slotForClass(slot, classMappingOf(prototype));
  }
  const name = hasVariants ? (object as Record<string, unknown>)[VARIANT_KEY] : undefined;
  return name === undefined || name === null ? slot : slotUnderVariant(slot, name);
}

function slotUnderVariant(slot: Slot, given: unknown): Slot {
  const { mapping } = slot.layout;
  const name = typeof given === 'string' ? given : '';
  const merged = underVariant.get(slot.layout, name, () => {
    const variant = mapping.variants?.(name);
    if (variant === undefined) throw unknownVariant(given, mapping);
    return withVariant(mapping, variant);
  });
  return slotUnder(slot, merged);
}

/** The same place under another mapping, and under another name if one is given. */
export function slotUnder(slot: Slot, mapping: Mapping, name?: Name, classMapping?: Mapping): Slot {
  return slotsByMapping.get(slot, mapping, () => {
    const place = name === undefined ? slot.place : { ...slot.place, name };
    const { layout } = slot;
    const takesRole = layout.branchesOnRole && place.kind === 'field';
    const part = takesRole ? { ...slot.part, role: mapping.as ?? 'element' } : slot.part;
    return new Slot(place, layoutOf(mapping, layout.inherited), part, classMapping);
  });
}
