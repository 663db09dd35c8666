import { isObject } from '../checks.js';
import { VARIANT_KEY } from '../mapping/model.js';
import { Fault, type Step } from '../xml/error.js';
import type { Place } from './place.js';
import { readScalar } from './scalars.js';
import type { ReadSettings } from './settings.js';

/**
 * What `text` would be read as if it stood at `path` in `data`, which these settings have read.
 * Text that does not fit the type there is returned as it is, for the app's validation to refuse.
 */
export function readTextAt(
  text: string,
  path: readonly Step[],
  data: unknown,
  settings: ReadSettings,
): unknown {
  let place = settings.root;
  let value = data;
  for (const step of path) {
    place = placeInside(narrowed(place, value), step);
    value = isObject(value) ? (value as Record<Step, unknown>)[step] : undefined;
  }
  try {
    return readScalar(text, place);
  } catch (error) {
    if (error instanceof Fault) return text;
    throw error;
  }
}

/** The place under the `xsi:type` or the branch of a union that the value has. */
function narrowed(place: Place, value: unknown): Place {
  const typeName = isObject(value) ? (value as Record<string, unknown>)[VARIANT_KEY] : undefined;
  if (typeof typeName === 'string') return place.variant(typeName) ?? place;
  return place.choice ? narrowed(place.branch(place.choice.forValue?.(value)), value) : place;
}

function placeInside(place: Place, step: Step): Place {
  // Each item of an unwrapped list already has the place of its member.
  if (typeof step === 'number') return place.kind === 'list' ? place.item.place : place;
  return place.targetOfKey(step).place;
}
