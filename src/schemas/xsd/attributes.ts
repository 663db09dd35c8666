// A complex type's attributes as fields, with every reference and base type followed.
import type { Admits } from '../../mapping/lossless.js';
import { type Constant, type Mapping, mappingOf } from '../../mapping/model.js';
import { remembered } from '../../mapping/remembered.js';
import type { Name } from '../../xml/names.js';
import { XML_URI } from '../../xml/namespaces.js';
import { bodiesOf, extendsAnyType, factsOfType } from './derivation.js';
import { orRefusal, type QName, type SchemaNode } from './documents.js';
import type { KeyTable } from './keys.js';
import { admittedByAny, ANYTHING, type Opening, openingOf } from './particles.js';
import type { Prefixes } from './prefixes.js';
import { idOf, nameOf, type SchemaSet } from './schema-set.js';
import { textTypeOf } from './simple-types.js';

interface AttributeUse {
  readonly name: QName;
  readonly use: SchemaNode;
  /** Unset for a reference that leads nowhere. */
  readonly declaration: SchemaNode | undefined;
}

type Field = Mapping & { readonly name: Name };

export interface Attributes {
  readonly fields: Map<string, Mapping>;
  /** The required attributes that have a fixed value. */
  readonly constants: ReadonlyMap<string, Constant> | undefined;
  /** Unset if the type has no `anyAttribute`. */
  readonly admits: Admits | undefined;
}

interface Context {
  readonly set: SchemaSet;
  readonly prefixes: Prefixes;
  readonly isLossless: boolean;
}

export function attributesOf(type: SchemaNode, table: KeyTable, context: Context): Attributes {
  const { set, isLossless } = context;
  const { uses, wildcards } = usesOf(type, set);
  const fields = new Map<string, Mapping>();
  const constants = new Map<string, Constant>();
  // An attribute with no namespace has no prefix to tell it from another, so it picks its key first.
  for (const { name } of uses) if (name.uri === '') table.add(name, 'attribute');
  for (const use of uses) {
    const field = fieldOf(use, context);
    const text = use.use.attributes.fixed ?? use.declaration?.attributes.fixed;
    // A prefix in a fixed value is the schema's, and the document has its own.
    const isConstant = text !== undefined && field.required && !(isLossless && field.holdsPrefixes);
    if (isConstant) constants.set(field.name.text, { name: field.name, text });
    fields.set(table.add(use.name, 'attribute'), isConstant ? { ...field, ignore: true } : field);
  }

  const isChecked = admittedByAny(wildcards.filter(({ skips }) => !skips));
  const admits = wildcards.length === 0 ? undefined : admittedByAny(wildcards);
  for (const declaration of admits === undefined ? [] : set.all('attribute')) {
    const name = nameOf(declaration);
    const isField = isLossless ? isChecked : admits;
    if (isField?.(name.uri) !== true || !table.isFree(name, 'attribute')) continue;
    const field = fieldOf({ name, use: declaration, declaration }, context);
    fields.set(
      table.add(name, 'attribute'),
      isChecked(name.uri) ? field : { ...field, readAs: ['string'] },
    );
  }
  return { fields, constants: constants.size === 0 ? undefined : constants, admits };
}

/** All types that inherit an attribute share its field. */
const knownFields = new WeakMap<SchemaNode, Field>();

function fieldOf(use: AttributeUse, context: Context): Field {
  return remembered(knownFields, use.use, () => translate(use, context));
}

function translate({ name, use, declaration }: AttributeUse, { set, prefixes }: Context): Field {
  const text = orRefusal(() => {
    // xml:lang and its kin need no file.
    if (declaration === undefined && name.uri === XML_URI) return { type: 'string' };
    const type = set.typeOf(declaration ?? set.get('attribute', name, use));
    return { ...textTypeOf(type, set), ...factsOfType(type) };
  });
  return {
    ...text,
    ...mappingOf({ documentation: use.documentation ?? declaration?.documentation }),
    as: 'attribute',
    name: prefixes.nameOf(name, 'attribute'),
    required: use.attributes.use?.trim() === 'required',
    nullable: false,
  };
}

function usesOf(type: SchemaNode, set: SchemaSet): { uses: AttributeUse[]; wildcards: Opening[] } {
  const uses = new Map<string, AttributeUse>();
  let wildcards = extendsAnyType(type, set) ? [ANYTHING] : [];
  const gather = (holder: SchemaNode, groups: readonly SchemaNode[]): void => {
    for (const use of holder.children) {
      const ref = use.reference('ref');
      if (use.kind === 'anyAttribute') wildcards.push(openingOf(use));
      if (use.kind === 'attributeGroup' && ref !== undefined) {
        const group = set.get('attributeGroup', ref, use);
        if (!groups.includes(group)) gather(group, [...groups, group]);
      }
      if (use.kind !== 'attribute') continue;
      const name = ref ?? nameOf(use);
      if (use.attributes.use?.trim() !== 'prohibited') {
        const declaration = ref === undefined ? use : set.find('attribute', ref);
        uses.set(idOf(name), { name, use, declaration });
      } else if (holder.kind === 'restriction') {
        // Anywhere else, as in an attribute group, a prohibition has no effect.
        uses.delete(idOf(name));
      }
    }
  };
  for (const body of bodiesOf(type, set)) {
    if (body.kind === 'restriction') wildcards = [];
    gather(body, []);
  }
  return { uses: [...uses.values()], wildcards };
}
