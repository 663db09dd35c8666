// From the model to the types of the data that is read.
import type { Lists } from '../../mapping/layers.js';
import { ATTRIBUTES_KEY, ELEMENTS_KEY, NIL_KEY, ORDER_KEY } from '../../mapping/lossless.js';
import { type Mapping, NO_MAPPING, roleOf, VARIANT_KEY, withVariant } from '../../mapping/model.js';
import type { Nulls } from '../../mapping/types.js';
import { Described } from '../described.js';
import type { Declarations } from './declarations.js';
import { textTypeOf } from './text-types.js';
import {
  listOf,
  literalOf,
  type ObjectType,
  optional,
  type Property,
  required,
  type Type,
  unionOf,
} from './types.js';

/** The options that decide whether a field leaves a trace in the document. */
export interface Rules {
  readonly nulls: Nulls;
  readonly lists: Lists | undefined;
}

/** Starts the doc comment of a key whose type is `never`, before the reason. The command looks for it. */
const REFUSAL_MARK = 'Cannot be read or written: ';

const ATTRIBUTES: ObjectType = { kind: 'object', properties: [], others: 'string' };

const FOREIGN_ELEMENT = {
  typeName: 'ForeignElement',
  typeDocumentation: 'An element that no loaded schema declares.',
};

/** In each method, `key` names a type that needs a name and has none. */
export class Translation {
  constructor(
    private readonly declarations: Declarations,
    private readonly rules: Rules,
  ) {}

  typeOf(value: Described, key: string): Type {
    const { mapping, facts, kind, readAs, listsKeys } = value;
    if (mapping.refusal !== undefined) return 'never';
    // An element that an XSD gives no type may be text, or hold any element, or have any xsi:type.
    const isUntyped = mapping.wildcard !== undefined && (readAs !== undefined || !listsKeys);
    if (isUntyped && kind !== 'list') return 'unknown';

    const { ownNames, derived } = variantsOf(value);
    const one = unionOf([
      ...this.formsOf(value, key, ownNames),
      ...derived.flatMap(([name, variant]) =>
        this.formsOf(variant, key, [name]).map((type): Type => ({
          kind: 'tagged',
          type,
          key: VARIANT_KEY,
          value: name,
        })),
      ),
      ...(facts.nullable === true ? ['null'] : []),
    ]);
    if (mapping.mayRepeat !== true || kind === 'list') return one;
    // The type is printed twice, so one that has no name yet must get one.
    const again = this.typeOf(new Described([{ ...mapping, mayRepeat: false }]), key);
    return unionOf([one, listOf(again)]);
  }

  /**
   * The value's own type, and that of its nil element if that can be an object.
   * @param ownNames What `xsi:type` calls that type.
   */
  private formsOf(value: Described, key: string, ownNames: readonly string[]): Type[] {
    const { mapping, kind, keys, facts } = value;
    if (facts.isAbstract === true && kind === 'object' && mapping.choice === undefined) return [];
    const ofStartTag = [
      ...(ownNames.length === 0 ? [] : [optional(VARIANT_KEY, unionOf(ownNames.map(literalOf)))]),
      ...(mapping.lossless?.attributes === undefined ? [] : [optional(ATTRIBUTES_KEY, ATTRIBUTES)]),
    ];
    const own = this.ownTypeOf(value, key, ofStartTag);
    if (mapping.hasNilKey !== true || kind !== 'object') return [own];
    const attributes = keys
      .filter((it) => value.field(it).mapping.as === 'attribute')
      .flatMap((it) => this.propertyOf(it, value.field(it)));
    const properties = [required(NIL_KEY, 'true'), ...attributes, ...ofStartTag];
    return properties.length === 1 ? [own] : [own, { kind: 'object', properties }];
  }

  /** @param ofStartTag The keys for what a start tag may have besides the attributes that are fields. */
  private ownTypeOf(value: Described, key: string, ofStartTag: readonly Property[]): Type {
    const { kind, listsKeys, hasOtherKeys, branches, facts, mapping, identity } = value;
    if (branches.length > 0) {
      const union = (): Type => unionOf(branches.map((it) => this.typeOf(it, key)));
      return branches.length === 1 ? union() : this.declarations.use(identity, facts, key, union);
    }
    const text = textTypeOf(value);
    const isObject = listsKeys || hasOtherKeys;
    const isText = kind !== 'list' && !isObject;
    const make = (): Type => {
      if (isText) return text ?? 'unknown';
      return unionOf([
        ...(kind === 'list' ? [listOf(this.typeOf(value.item, key))] : []),
        ...(isObject ? [this.objectOf(value, ofStartTag)] : []),
        ...(text === undefined ? [] : [text]),
      ]);
    };
    // Other types need no declaration, since they cannot hold themselves.
    const hasParts = !isText && identity !== '' && (kind !== 'list' || mapping.items !== undefined);
    if (!hasParts && facts.typeName === undefined) return make();
    const id = isText ? [text] : [kind, identity, text, mapping.wildcard?.takesKeys, ofStartTag];
    return this.declarations.use(JSON.stringify(id), facts, key, make);
  }

  private objectOf(value: Described, ofStartTag: readonly Property[]): ObjectType {
    const { keys, mapping, hasOtherKeys } = value;
    const { wildcard, lossless } = mapping;
    const atWildcard = [...(wildcard?.fields() ?? [])].filter(([key]) => !keys.includes(key));
    const properties = [
      ...keys.flatMap((key) => this.propertyOf(key, value.field(key))),
      ...atWildcard.flatMap(([key, field]) => this.propertyOf(key, value.field(key, field))),
      ...ofStartTag,
      ...(lossless?.elements === undefined
        ? []
        : [optional(ELEMENTS_KEY, listOf(this.foreignElement()))]),
      ...(lossless?.hasOrder === true ? [optional(ORDER_KEY, listOf('string'))] : []),
    ];
    const takesAnyKey = wildcard?.takesKeys === true && lossless?.elements === undefined;
    if (!hasOtherKeys && !takesAnyKey) return { kind: 'object', properties };
    // TypeScript holds the listed keys to the index signature too.
    const isTyped = properties.length === 0 && wildcard === undefined;
    return {
      kind: 'object',
      properties,
      others: isTyped ? this.typeOf(value.otherField, 'Value') : 'unknown',
    };
  }

  private foreignElement(): Type {
    return this.declarations.use('', FOREIGN_ELEMENT, '', () => ({
      kind: 'object',
      properties: [
        required('name', 'string'),
        optional('attributes', ATTRIBUTES),
        optional('content', listOf(unionOf([this.foreignElement(), 'string']))),
      ],
    }));
  }

  private propertyOf(key: string, field: Described): Property[] {
    const [shape = NO_MAPPING] = field.given;
    if (roleOf(shape) === 'ignored') return [];
    const { facts, mapping } = field;
    const documentation =
      mapping.refusal === undefined ? facts.documentation : `${REFUSAL_MARK}${mapping.refusal}`;
    const isRequired = facts.required === true && !this.mayLeaveNoTrace(field, shape);
    return [{ key, type: this.typeOf(field, key), isRequired, documentation }];
  }

  /** Whether a value can be missing from the document, and so from the data, though it was given. */
  private mayLeaveNoTrace(field: Described, shape: Mapping): boolean {
    const { nulls, lists } = this.rules;
    const isFilledIn = field.mapping.whenMissing !== undefined;
    const mayBeList = [field, ...field.branches].some(({ kind }) => kind === 'list');
    if (mayBeList && !(shape.wrapped ?? lists !== 'unwrapped')) return !isFilledIn;
    if (field.facts.nullable !== true) return false;
    return roleOf(shape) === 'element' ? (shape.nulls ?? nulls) === 'omit' : !isFilledIn;
  }
}

interface Variants {
  /** The names of the value's own type, which a sender may state too. */
  readonly ownNames: string[];
  readonly derived: [name: string, variant: Described][];
}

/** The types that `xsi:type` may name on an object. Text stays plain, or each string would be a union. */
function variantsOf({ mapping, kind, listsKeys, facts, identity }: Described): Variants {
  const variants: Variants = { ownNames: [], derived: [] };
  if (kind === 'list' || !listsKeys) return variants;
  for (const name of mapping.variantNames?.() ?? []) {
    const content = mapping.variants?.(name);
    if (content === undefined || content.refusal !== undefined) continue;
    const variant = new Described([withVariant(mapping, content)]);
    const isOwn = variant.facts.typeName === facts.typeName && variant.identity === identity;
    if (isOwn) variants.ownNames.push(name);
    else variants.derived.push([name, variant]);
  }
  return variants;
}
