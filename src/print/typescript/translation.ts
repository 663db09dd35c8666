// From the model to the types of the data that is read.
import { type Mapping, roleOf, VARIANT_KEY, withVariant } from '../../mapping/model.js';
import type { Nulls } from '../../mapping/types.js';
import type { Naming } from '../../options/naming.js';
import { Described } from '../described.js';
import {
  type Declaration,
  literalOf,
  type ObjectType,
  type Property,
  type Type,
  unionOf,
} from './types.js';

/** The options that decide whether a field leaves a trace in the document. */
export interface Rules {
  readonly nulls: Nulls;
  readonly lists: Naming['lists'];
}

export class Translation {
  private readonly declarations = new Map<string, Declaration>();
  /** A queue, since types hold each other, and may run deeper than the call stack. */
  private readonly unfilled: (() => void)[] = [];

  constructor(private readonly rules: Rules) {}

  /** The root's declaration, and then those of all the types that it leads to. */
  declarationsOf(root: Described, name: string): Declaration[] {
    const type = this.typeOf(root, name);
    for (const fill of this.unfilled) fill();
    const others = [...this.declarations.values()];
    const own = others.find((it) => it === type && (!it.isNamed || it.wantedName === name));
    const documentation = root.facts.documentation ?? own?.documentation;
    if (own !== undefined) {
      Object.assign(own, { wantedName: name, isNamed: true, documentation });
      return [own, ...others.filter((it) => it !== own)];
    }
    return [
      { kind: 'declaration', wantedName: name, isNamed: true, documentation, type, useCount: 1 },
      ...others,
    ];
  }

  /** @param key Names the type, if it needs a name and has none. */
  private typeOf(value: Described, key: string): Type {
    if (value.mapping.refusal !== undefined) return 'never';
    const type = unionOf([this.ownTypeOf(value, key), ...this.derivedTypesOf(value, key)]);
    return value.facts.nullable === true ? unionOf([type, 'null']) : type;
  }

  /** The types that `xsi:type` can put in the place of a value's own. */
  private derivedTypesOf({ mapping, kind, listsKeys }: Described, key: string): Type[] {
    if (kind === 'list' || !listsKeys) return [];
    return (mapping.variantNames?.() ?? []).flatMap((name): Type[] => {
      const variant = mapping.variants?.(name);
      if (
        variant === undefined ||
        variant.refusal !== undefined ||
        variant.fields === mapping.fields
      )
        return [];
      const type = this.ownTypeOf(new Described([withVariant(mapping, variant)]), key);
      return [{ kind: 'tagged', type, key: VARIANT_KEY, value: name }];
    });
  }

  private ownTypeOf(value: Described, key: string): Type {
    const { kind, listsKeys, hasOtherKeys, branches, facts, mapping } = value;
    const text = textTypeOf(value);
    const isObject = listsKeys || hasOtherKeys;
    if (kind !== 'list' && !isObject && branches.length === 0) {
      if (text === undefined || facts.typeName === undefined) return text ?? 'unknown';
      return this.declared(JSON.stringify(text), value, key, () => text);
    }
    const translate = (): Type => {
      if (branches.length > 0) return unionOf(branches.map((it) => this.typeOf(it, key)));
      const type: Type =
        kind === 'list' ? { kind, item: this.typeOf(value.item, key) } : this.objectOf(value);
      return text === undefined ? type : unionOf([type, text]);
    };
    // A list with no mapping of its items is only the repetition of an element.
    const isRepetition = kind === 'list' && mapping.items === undefined && branches.length === 0;
    if (isRepetition || (value.identity === '' && facts.typeName === undefined)) return translate();
    const id = `${kind} ${value.identity} ${String(mapping.wildcard?.takesKeys)}`;
    return this.declared(id, value, key, translate);
  }

  private declared(
    id: string,
    { facts }: Described,
    key: string,
    translate: () => Type,
  ): Declaration {
    const { typeName, typeDocumentation } = facts;
    const fullId = `${id} ${typeName ?? ''}`;
    let declaration = this.declarations.get(fullId);
    if (declaration === undefined) {
      const made: Declaration = {
        ...{ kind: 'declaration', type: 'unknown', useCount: 0 },
        ...{ wantedName: typeName ?? key, isNamed: typeName !== undefined },
        documentation: typeDocumentation,
      };
      this.declarations.set(fullId, (declaration = made));
      this.unfilled.push(() => (made.type = translate()));
    }
    declaration.useCount++;
    return declaration;
  }

  private objectOf(value: Described): ObjectType {
    const { keys, mapping, hasOtherKeys, facts } = value;
    const { wildcard, variants } = mapping;
    const properties = keys.flatMap((key) => this.propertyOf(key, value.field(key)));
    for (const [key, field] of wildcard?.fields() ?? []) {
      if (keys.includes(key)) continue;
      properties.push(
        ...this.propertyOf(key, value.field(key, field)).map((it) => ({
          ...it,
          isRequired: false,
        })),
      );
    }
    if (variants !== undefined && facts.typeName !== undefined) {
      properties.push({ key: VARIANT_KEY, type: literalOf(facts.typeName), isRequired: false });
    }
    if (!hasOtherKeys && wildcard?.takesKeys !== true) return { kind: 'object', properties };
    // TypeScript holds the listed keys to the index signature too.
    const isTyped = properties.length === 0 && wildcard === undefined;
    return {
      kind: 'object',
      properties,
      others: isTyped ? this.typeOf(value.otherField, 'Value') : 'unknown',
    };
  }

  private propertyOf(key: string, field: Described): Property[] {
    const [shape = {}] = field.given;
    if (roleOf(shape) === 'ignored') return [];
    const { required, documentation } = field.facts;
    const isRequired = required === true && !this.mayLeaveNoTrace(field, shape);
    return [{ key, type: this.typeOf(field, key), isRequired, documentation }];
  }

  /** Whether a value can be missing from the document, and so from the data, though it was given. */
  private mayLeaveNoTrace(field: Described, shape: Mapping): boolean {
    const { nulls, lists } = this.rules;
    const isFilledIn = field.mapping.whenMissing !== undefined;
    if (field.kind === 'list' && field.shapeUnder(lists, shape).wrapped === false)
      return !isFilledIn;
    if (field.facts.nullable !== true) return false;
    return roleOf(shape) === 'element' ? (shape.nulls ?? nulls) === 'omit' : !isFilledIn;
  }
}

/** What the text of a value is read as. Undefined if it is not known to be text. */
function textTypeOf({ readAs, facts }: Described): Type | undefined {
  const { enumeration, fitsDouble } = facts;
  if (enumeration !== undefined) {
    const staysText = readAs === undefined || readAs[0] === 'string';
    return unionOf(enumeration.map((it) => literalOf(staysText ? String(it) : it)));
  }
  const types = readAs?.flatMap((type) => {
    if (type === 'boolean') return type;
    if (type === 'infinite') return ['INF', '+INF', '-INF', 'NaN'].map(literalOf);
    if (type !== 'number' && type !== 'integer' && type !== 'decimal') return 'string';
    return fitsDouble === true ? 'number' : ['number', 'string'];
  });
  return (
    types && unionOf(types.includes('string') ? types.filter((it) => !it.startsWith("'")) : types)
  );
}
