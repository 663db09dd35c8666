// The types that `xsi:type` may put in the place of an element's own, and their names in `xsiType`.
import { hasSimpleContent, isComplex } from './derivation.js';
import { XSD_URI } from '../../xml/namespaces.js';
import { Inexpressible, type QName } from './documents.js';
import type { Prefixes } from './prefixes.js';
import { idOf, nameOf, type SchemaSet, type Type } from './schema-set.js';
import { BUILT_IN_TYPES } from './simple-types.js';

export function nameOfType(type: Type): QName {
  return typeof type === 'string' ? { uri: XSD_URI, local: type } : nameOf(type);
}

/** A type is named by its local name. If two have the same, the later one gets its prefix too. */
export class Variants {
  readonly byName = new Map<string, Type>();
  private readonly names = new Map<string, string>();

  /** @param base Any simple type stands for them all, since we do not validate. */
  constructor(base: Type, set: SchemaSet, prefixes: Prefixes, isLossless: boolean) {
    const all = set.all('type');
    const complex = all.filter(isComplex).filter((type) => {
      try {
        if (isComplex(base)) return set.lineageOf(type).includes(base);
        return base === 'anyType' || hasSimpleContent(type, set);
      } catch (error) {
        // A type whose base is in a missing file cannot be known to stand here.
        if (error instanceof Inexpressible) return false;
        throw error;
      }
    });
    const simple =
      isLossless && !isComplex(base)
        ? [...all.filter((it) => !isComplex(it)), ...BUILT_IN_TYPES.keys(), 'anyType']
        : [];
    for (const type of [...complex, ...simple]) {
      const { uri, local } = nameOfType(type);
      const name = this.byName.has(local)
        ? `${prefixes.prefixOf(uri, 'attribute')}:${local}`
        : local;
      this.byName.set(name, type);
      this.names.set(idOf({ uri, local }), name);
    }
  }

  /** A sender who has only the namespace of one of the schema's types wrong still means that type. */
  nameFor(uri: string, local: string): string | undefined {
    const isSlip = uri !== XSD_URI && this.byName.has(local);
    return this.names.get(idOf({ uri, local })) ?? (isSlip ? local : undefined);
  }
}
