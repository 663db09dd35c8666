// A value to write and an element that was read, made alike so that both can be held against a branch.
import { isList, isObject } from '../../checks.js';
import type { Mapping, Outline } from '../../mapping/model.js';
import { childrenOf, textOf } from '../../mapping/outline.js';
import { booleanOf } from '../../xml/booleans.js';
import type { Allowed } from './allowed.js';
import { admits, fieldAt, hasTypeOf, isEnumerated, takesText } from './fitting.js';
import { allowsKind } from './flat-schema.js';

/** What a schema allows at one element. */
export class Shape {
  /** By the loose form of each field's name in XML. */
  readonly keysByName = new Map<string, string>();
  /** The fields that allow only some values, such as a discriminator. */
  readonly enumerated: readonly (readonly [string, Mapping])[];

  /**
   * @param item Set for a list.
   * @param defaultFor The key of the discriminator whose `defaultMapping` this is.
   */
  constructor(
    readonly mapping: Mapping,
    readonly types: Allowed,
    readonly item?: Shape,
    readonly defaultFor?: string,
  ) {
    const fields = [...(mapping.fields ?? [])];
    for (const [key, field] of fields) {
      const name = (field.wrapped === false ? field.items : field)?.name?.local;
      this.keysByName.set(loosely(name ?? key), key);
    }
    this.enumerated = fields.filter(([, { enumeration }]) => enumeration !== undefined);
  }
}

/** The branches of one union see the same sample. It shows only a value's direct members. */
export interface Sample {
  /** The keys of a value, or the names of an element's attributes and children. */
  readonly names: readonly string[];
  /** Those of `branches` that have the very types of its members. Text has no type to compare. */
  ofOwnTypes?(branches: readonly Shape[]): readonly Shape[];
  /** Whether it can be the object, list or scalar that `shape` allows. */
  isOfKind(shape: Shape): boolean;
  /** The key of the field that one of `names` stands for, if `shape` lists it. */
  keyOf(name: string, shape: Shape): string | undefined;
  /** A scalar, null, or any object for a member with content. Undefined if it is missing. */
  member(key: string, shape: Shape): unknown;
}

export class ValueSample implements Sample {
  constructor(private readonly value: unknown) {}

  get names(): string[] {
    const { value } = this;
    return isObject(value) && !isList(value) ? Object.keys(value) : [];
  }

  ofOwnTypes(branches: readonly Shape[]): readonly Shape[] {
    const { value } = this;
    if (isList(value)) return branches.filter(({ mapping }) => hasTypeOf(mapping, value));
    // A member whose type no branch has, such as a number that a database gives as text, decides nothing.
    return this.names.reduce((left, key) => {
      const fits = left.map(({ mapping }) => {
        const field = fieldAt(mapping, key);
        return field && hasTypeOf(field, this.member(key));
      });
      return fits.includes(true) ? left.filter((_, index) => fits[index] !== false) : left;
    }, branches);
  }

  isOfKind({ types, mapping }: Shape): boolean {
    const { value } = this;
    if (isObject(value)) return allowsKind(types, isList(value) ? 'list' : 'object');
    const type = typeof value;
    const isOfType = types.has(type) || (types.has('integer') && Number.isInteger(value));
    return types.size === 0 || (isOfType && isEnumerated(mapping, value));
  }

  keyOf(name: string, { mapping }: Shape): string | undefined {
    return mapping.fields?.has(name) === true ? name : undefined;
  }

  member(key: string): unknown {
    const { value } = this;
    return isObject(value) ? (value as Record<string, unknown>)[key] : undefined;
  }
}

/** The attributes of XML and of XML Schema themselves, which are no data. */
const NO_DATA = ['nil', 'lang', 'space', 'schemaLocation', 'noNamespaceSchemaLocation'];

export class ElementSample implements Sample {
  readonly children: readonly Outline[];
  readonly attributes: Outline['attributes'];
  private readonly text: string;
  private byLooseName: Map<string, string | Outline> | undefined = undefined;

  constructor(element: Outline) {
    const { attributes, content } = element;
    this.attributes =
      keyOfEntry(element) === undefined
        ? attributes
        : attributes.filter(({ local }) => local !== 'key');
    this.children = childrenOf(element);
    this.text = this.children.length === content.length ? '' : textOf(element);
  }

  get names(): string[] {
    return [...this.members.keys()];
  }

  /** Made late, since most elements are told apart by one child that has its exact name. */
  private get members(): ReadonlyMap<string, string | Outline> {
    return (this.byLooseName ??= new Map<string, string | Outline>([
      ...this.attributes.map(({ local, value }) => [loosely(local), value] as const),
      ...this.children.map((child) => [loosely(keyOfEntry(child) ?? child.local), child] as const),
    ]));
  }

  isOfKind(shape: Shape): boolean {
    const { types, mapping, item } = shape;
    const { children, text } = this;
    const hasAttributes = this.attributes.some(({ local }) => !NO_DATA.includes(local));
    const isBlank = text.trim() === '';
    if (types.size === 0) return true;
    if (isNil(this)) return mapping.nullable === true;
    if (children.length === 0 && !hasAttributes && allowsKind(types, 'scalar')) {
      if (isBlank ? types.has('string') || mapping.nullable === true : admits(mapping, text)) {
        return true;
      }
    }
    if (types.has('object') && (isBlank || takesText(mapping)) && !this.repeatsScalar(shape)) {
      return true;
    }
    if (item === undefined || !isBlank || hasAttributes) return false;
    const [first] = children;
    const isItem = (child: Outline): boolean =>
      isText(child)
        ? child.local === first?.local &&
          (textOf(child).trim() === '' ||
            allowsKind(item.types, 'scalar') ||
            takesText(item.mapping))
        : allowsKind(item.types, 'object') || allowsKind(item.types, 'list') || isNil(child);
    return children.every((child) => keyOfEntry(child) === undefined && isItem(child));
  }

  /** Whether it begins with a child twice, where `shape` has room for one scalar. */
  private repeatsScalar({ mapping, keysByName }: Shape): boolean {
    const [first, second] = this.children;
    if (first === undefined || first.local !== second?.local) return false;
    const field = mapping.fields?.get(keysByName.get(loosely(first.local)) ?? '');
    return field?.type !== undefined && field.type !== 'object' && field.wrapped !== false;
  }

  keyOf(name: string, { keysByName }: Shape): string | undefined {
    return keysByName.get(name);
  }

  member(key: string, { mapping }: Shape): unknown {
    const field = mapping.fields?.get(key);
    if (field?.as === 'text') return this.text;
    const name = (field?.wrapped === false ? field.items : field)?.name?.local ?? key;
    const exact =
      field?.as === 'attribute'
        ? this.attributes.find(({ local }) => local === name)?.value
        : this.children.find((it) => (keyOfEntry(it) ?? it.local) === name);
    const member = exact ?? this.members.get(loosely(name));
    if (!isObject(member)) return member;
    return isNil(member) ? null : isText(member) ? textOf(member) : member;
  }
}

function isText(element: Outline): boolean {
  const ownAttributes = keyOfEntry(element) === undefined ? 0 : 1;
  return element.attributes.length === ownAttributes && !element.content.some(isObject);
}

function isNil({ attributes }: Pick<Outline, 'attributes'>): boolean {
  return attributes.some(({ local, value }) => local === 'nil' && booleanOf(value.trim()) === true);
}

function keyOfEntry({ local, attributes }: Outline): string | undefined {
  return local === 'entry' ? attributes.find((it) => it.local === 'key')?.value : undefined;
}

/** The option `fieldName` may have respelt a key, as `OrderId` or `order-id` for `orderId`. */
function loosely(name: string): string {
  return name.replace(/[-_]/g, '').toLowerCase();
}
