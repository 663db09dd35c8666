import { shapeOf } from '../mapping/compile.js';
import { type Mapping, NO_MAPPING } from '../mapping/model.js';
import { mappingOfSchema } from '../schemas/schema-option.js';
import type { CheckedOptions } from './options.js';

/**
 * The layers that describe the root element: the options' own mapping, then that of `schema`.
 * @param inferred Stands in for `schema` if the options have none.
 */
export function rootLayersOf(
  options: CheckedOptions,
  place: string,
  inferred = NO_MAPPING,
): Mapping[] {
  const { schema } = options;
  return [
    shapeOf(options),
    schema === undefined ? inferred : mappingOfSchema(schema, `${place}.schema`),
  ];
}
