// A complex type's attributes as fields, with every reference and base type followed.
import { type Constant, type Mapping, mappingOf } from '../../mapping/model.js';
import type { Name } from '../../xml/names.js';
import { XML_URI } from '../../xml/namespaces.js';
import { orRefusal, type QName, type SchemaNode } from './documents.js';
import type { KeyTable } from './keys.js';
import { admits, bodiesOf, leavesOf, particleOf } from './particles.js';
import type { Prefixes } from './prefixes.js';
import { idOf, nameOf, type SchemaSet } from './schema-set.js';
import { textTypeOf } from './simple-types.js';

interface AttributeUse {
  readonly name: QName;
  readonly use: SchemaNode;
  /** Unset for a reference that leads nowhere. */
  readonly declaration: SchemaNode | undefined;
}

/** `start` is what else the type says about its start tag. */
export function attributesOf(
  type: SchemaNode,
  set: SchemaSet,
  prefixes: Prefixes,
  table: KeyTable,
): { fields: Map<string, Mapping>; start: Mapping } {
  const { uses, wildcard } = usesOf(type, set);
  const fields = new Map<string, Mapping>();
  const constants = new Map<string, Constant>();
  for (const use of uses) {
    const field = fieldOf(use, set, prefixes);
    const text = use.use.attributes.fixed ?? use.declaration?.attributes.fixed;
    const isConstant = text !== undefined && use.use.attributes.use === 'required';
    if (isConstant) constants.set(field.name.text, { name: field.name, text });
    fields.set(table.add(use.name, 'attribute'), isConstant ? { ...field, ignore: true } : field);
  }
  for (const use of wildcard === undefined ? [] : admittedBy(wildcard, type, set)) {
    if (!table.isFree(use.name, 'attribute')) continue;
    fields.set(table.add(use.name, 'attribute'), fieldOf(use, set, prefixes));
  }
  const attributes = constants.size === 0 ? undefined : constants;
  return { fields, start: mappingOf({ attributes, skipsUnknownAttributes: wildcard && true }) };
}

function fieldOf(
  { name, use, declaration }: AttributeUse,
  set: SchemaSet,
  prefixes: Prefixes,
): Mapping & { name: Name } {
  const type = orRefusal(() => {
    // xml:lang and its kin need no file.
    if (declaration === undefined && name.uri === XML_URI) return { type: 'string' };
    return textTypeOf(set.typeOf(declaration ?? set.get('attribute', name, use)), set);
  });
  return { ...type, as: 'attribute', name: prefixes.nameOf(name, 'attribute') };
}

/** The global attributes that an `anyAttribute` takes, but for those named like a child. */
function admittedBy(wildcard: SchemaNode, type: SchemaNode, set: SchemaSet): AttributeUse[] {
  const leaves = leavesOf(particleOf(type, set));
  const children = new Set(leaves.flatMap((it) => (it.kind === 'element' ? it.name.local : [])));
  return set
    .all('attribute')
    .map((declaration) => ({ name: nameOf(declaration), use: declaration, declaration }))
    .filter(({ name }) => admits(wildcard, name.uri) && !children.has(name.local));
}

function usesOf(
  type: SchemaNode,
  set: SchemaSet,
): { uses: AttributeUse[]; wildcard: SchemaNode | undefined } {
  const uses = new Map<string, AttributeUse>();
  let wildcard: SchemaNode | undefined;
  const gather = (holder: SchemaNode, groups: readonly SchemaNode[]): void => {
    for (const use of holder.children) {
      const ref = use.reference('ref');
      if (use.kind === 'anyAttribute') wildcard = use;
      if (use.kind === 'attributeGroup' && ref !== undefined) {
        const group = set.get('attributeGroup', ref, use);
        if (!groups.includes(group)) gather(group, [...groups, group]);
      }
      if (use.kind !== 'attribute') continue;
      const name = ref ?? nameOf(use);
      if (use.attributes.use === 'prohibited') uses.delete(idOf(name));
      else {
        uses.set(idOf(name), {
          name,
          use,
          declaration: ref === undefined ? use : set.find('attribute', ref),
        });
      }
    }
  };
  for (const body of bodiesOf(type, set)) {
    if (body.kind === 'restriction') wildcard = undefined;
    gather(body, []);
  }
  return { uses: [...uses.values()], wildcard };
}
