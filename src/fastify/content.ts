// A body or a status has one schema for every media type, or one for each under `content`.
import { isObject } from '../checks.js';
import { step } from '../schemas/openapi/schemas.js';

/** Undefined where one schema is for every type. */
export function mediaTypesIn(declared: unknown): string[] | undefined {
  const content = step(declared, 'content');
  return isObject(content) ? Object.keys(content) : undefined;
}

export function schemaUnder(declared: unknown, mediaType: string): unknown {
  return step(step(step(declared, 'content'), mediaType), 'schema');
}
