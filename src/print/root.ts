import { isObject } from '../checks.js';
import { type CheckedOptions, someOptions } from '../options/options.js';
import { rootLayersOf } from '../options/root-layers.js';
import { Described } from './described.js';

/** Checks the options of a printer, and returns them with what they say about the whole value. */
export function describedBy(
  given: unknown,
  place: string,
): { options: CheckedOptions; value: Described } {
  if (typeof given === 'function' || (isObject(given) && '~standard' in given)) {
    throw new TypeError(`${place} must be a plain object: give a class or a schema as { schema }`);
  }
  const options = someOptions(given, place);
  const value = new Described(rootLayersOf(options, place));
  const { kind, listsKeys, mapping } = value;
  if (
    options.schema === undefined &&
    kind === 'open' &&
    !listsKeys &&
    (mapping.readAs ?? mapping.choice ?? mapping.wildcard) === undefined
  ) {
    throw new TypeError(
      `${place} must describe the data: give schema or fields, or the result of fromOpenApi or fromXsd`,
    );
  }
  return { options, value };
}
