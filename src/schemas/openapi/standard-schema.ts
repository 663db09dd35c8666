// Gets the JSON Schema out of a schema library's object, by way of Standard JSON Schema.
import { isObject, isPlainObject } from '../../checks.js';
import type { Schema } from './schemas.js';

/** What a schema accepts, or what it gives. They differ where it has a default or a transform. */
type Side = 'input' | 'output';

/** As zod and ArkType have it. */
interface Standard {
  readonly vendor?: unknown;
  readonly jsonSchema?: Record<Side, (options: object) => unknown> | undefined;
}

/** Undefined for what is no JSON Schema and gives none. It throws if the library does. */
export function jsonSchemaOf(given: unknown, side: Side): Schema | undefined {
  const isStandard = (isObject(given) || typeof given === 'function') && '~standard' in given;
  const schema = isStandard ? converted(given['~standard'] as Standard, side) : given;
  return isPlainObject(schema) ? schema : undefined;
}

/** For writing, which needs no schema: one that its library cannot convert shapes nothing. */
export function jsonSchemaIfAny(given: unknown, side: Side): Schema | undefined {
  try {
    return jsonSchemaOf(given, side);
  } catch {
    return undefined;
  }
}

/** zod marks a frozen value as `readOnly`, which in OpenAPI means that requests leave it out. */
function dropReadOnly({ jsonSchema }: { jsonSchema: { readOnly?: unknown } }): void {
  delete jsonSchema.readOnly;
}

function converted({ vendor, jsonSchema }: Standard, side: Side): unknown {
  // A part that JSON Schema cannot describe, such as a Date, then has no type.
  const lenient =
    vendor === 'zod'
      ? { unrepresentable: 'any', override: dropReadOnly }
      : { fallback: (it: { base: unknown }) => it.base };
  return jsonSchema?.[side]({ target: 'draft-2020-12', libraryOptions: lenient });
}
