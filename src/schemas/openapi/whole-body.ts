// A request body whose schema says that it may be any XML document.
import type { Dialect } from './dialect.js';
import { flatten } from './flatten.js';
import type { Located } from './schemas.js';

/** How a handler gets such a body. */
export type WholeBody = 'text' | 'bytes';

/** A schema of `type: string` says nothing of what is inside the document, unless it names the root. */
export function wholeBodyOf(schema: Located, dialect: Dialect): WholeBody | undefined {
  const { types, format, xml } = flatten([schema], dialect);
  const isString = types.size === 1 && types.has('string') && types.get('string') === undefined;
  if (types.has('file')) return 'bytes';
  if (!isString || xml.name !== undefined) return undefined;
  return format === 'binary' ? 'bytes' : 'text';
}
