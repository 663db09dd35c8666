import { namingOf, RESPONSE } from '../../options/naming.js';
import type { XmlOptions } from '../../options/options.js';
import { writtenShapeOf } from '../../options/written-shape.js';
import { UTF_8 } from '../../xml/encoding.js';
import { describedBy } from '../root.js';
import { type Element, elementsAt } from './content.js';
import { SchemaWriter } from './schema-writer.js';
import { Site } from './site.js';
import { schemaOf } from './translation.js';

const PLACE = 'toXsd options';

/**
 * Returns the text of an XSD for the documents that `toXml` writes with these options. The types
 * come from their `schema` or `fields`. It throws a TypeError for what one XSD file cannot describe.
 * @example writeFileSync('order.xsd', toXsd({ root: 'order', schema: Order, nulls: 'nil' }))
 */
export function toXsd(options: XmlOptions): string {
  const { options: checked, value } = describedBy(options, PLACE);
  const { mapping, root, nulls = 'empty' } = writtenShapeOf(checked, PLACE);
  const site = new Site(value, mapping, {
    rules: {
      naming: namingOf(checked, { charset: UTF_8 }),
      nulls,
      resolvers: checked.resolvers,
      indentsEmpty: checked.empty === 'full',
    },
    scope: new Map(),
    omitEmpty: checked.omitEmpty ?? false,
    unmapped: 'keep',
    path: [],
  });
  const roots = site.alternatives.flatMap((it) => {
    const name = root ?? it.own.name ?? it.ofClass.name ?? checked.defaultRoot ?? RESPONSE;
    return elementsAt(it, name, '', 'root');
  });
  return new SchemaWriter(schemaOf(roots as [Element]), checked).write();
}
