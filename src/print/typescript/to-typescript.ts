import type { XmlOptions } from '../../options/options.js';
import { describedBy } from '../root.js';
import { Declarations } from './declarations.js';
import { sourceOf } from './source.js';
import { Translation } from './translation.js';

/**
 * Returns the text of a `.d.ts` file for the data that `fromXml` reads with these options, before
 * any `afterRead`. It exports a type named like the root, and one for each named type in use.
 * @example writeFileSync('order.d.ts', toTypeScript(fromXsd('order.xsd', { root: 'Order' })))
 */
export function toTypeScript(options: XmlOptions): string {
  const { options: checked, value } = describedBy(options, 'toTypeScript options');
  const { nulls = 'empty', lists } = checked;
  const root = checked.root ?? value.mapping.name ?? checked.defaultRoot;
  const name = root?.local ?? value.facts.typeName ?? 'Root';
  const declarations = new Declarations();
  const type = new Translation(declarations, { nulls, lists }).typeOf(value, name);
  return sourceOf(declarations.finish(type, name, value.facts.documentation));
}
