// Tells when two flattened schemas are the same, which is how one that holds itself is noticed.
import type { FlatSchema } from './flat-schema.js';
import type { Schema } from './schemas.js';

/** The keywords that add nothing to the content of a reference's target. */
const OF_A_REFERENCE = /^(\$ref|description|title|xml|nullable|readOnly|writeOnly)$/;

export class Identities {
  private readonly ids = new Map<Schema, number>();

  of(flat: FlatSchema): string {
    return this.idOf(flat, [...flat.sources]);
  }

  /** The same for all references to one component, so that they share one mapping of its content. */
  ofContent(flat: FlatSchema): string {
    const addsContent = (schema: Schema): boolean =>
      !('$ref' in schema) || Object.keys(schema).some((key) => !OF_A_REFERENCE.test(key));
    return this.idOf(flat, [...flat.sources].filter(addsContent));
  }

  private idOf({ narrowing }: FlatSchema, sources: readonly Schema[]): string {
    const { ids } = this;
    for (const schema of sources) if (!ids.has(schema)) ids.set(schema, ids.size);
    const { picks = {}, kind, subtype, clashes = [] } = narrowing;
    return [
      sources.map((it) => ids.get(it)),
      Object.values(picks),
      kind,
      subtype?.component,
      [...clashes],
    ].join(' ');
  }
}
