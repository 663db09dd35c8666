// The names that an XML Object gives, and where they cannot be followed.
import type { XmlField } from '../../mapping/types.js';
import type { FlatSchema } from './flatten.js';
import { cannotExpress } from './schemas.js';
import { nodeTypeOf } from './xml-object.js';

export interface Tag extends Pick<XmlField, 'name' | 'xmlns'> {
  /** The prefixes in scope inside it. */
  readonly declaredPrefixes: readonly string[];
}

/** The full name and the declaration of an element or attribute. */
export function tagOf(
  { xml, at }: FlatSchema,
  name: string | undefined,
  declared: readonly string[],
): Tag {
  const [local, prefix = xml.prefix] = name?.split(':').reverse() ?? [];
  const { namespace } = xml;
  if (local === undefined && (prefix !== undefined || xml.nodeType === 'attribute')) {
    throw cannotExpress(at, 'it needs an xml name');
  }
  if (prefix === undefined && namespace !== undefined && xml.nodeType === 'attribute') {
    throw cannotExpress(at, 'an attribute in a namespace needs a prefix');
  }
  if (prefix !== undefined && namespace === undefined && !declared.includes(prefix)) {
    throw cannotExpress(at, `no schema around it gives the prefix ${prefix} a namespace`);
  }
  return {
    ...(local !== undefined && { name: prefix === undefined ? local : `${prefix}:${local}` }),
    ...(namespace !== undefined && { xmlns: { [prefix ?? '']: namespace } }),
    declaredPrefixes: prefix === undefined ? declared : [...new Set([...declared, prefix])].sort(),
  };
}

export function requireElement({ xml, at }: FlatSchema, what: string): void {
  if ((xml.nodeType ?? 'element') !== 'element') {
    throw cannotExpress(
      at,
      `${what} must be an element, not a node of type ${String(xml.nodeType)}`,
    );
  }
}

/**
 * No value is held against the branches of a union, so they must all ask for the same XML.
 * @param usualName The name of a branch that gives none.
 * @param isOverruled Whether the schema around the union names it.
 */
export function requireAgreement(
  flat: FlatSchema,
  usualName: string | undefined,
  isOverruled: boolean,
): void {
  for (const { at, branches } of flat.unions) {
    // A branch that only lists required keys, say, asks for nothing.
    const shaped = branches.filter(
      ({ types, xml }) => types.size > 0 || Object.keys(xml).length > 0,
    );
    const nodes = shaped.map(({ xml }) => {
      const role = xml.nodeType === 'none' ? 'element' : (xml.nodeType ?? 'element');
      const name = isOverruled ? '' : (xml.name ?? usualName);
      return [role, name, xml.prefix, xml.namespace].join(' ');
    });
    const lists = shaped
      .filter(({ types }) => types.has('array'))
      .map(({ xml }) => nodeTypeOf(xml, true));
    if (new Set(nodes).size > 1 || new Set(lists).size > 1) {
      throw cannotExpress(at, `its branches ask for different XML for ${usualName ?? 'one value'}`);
    }
  }
}
