// The types whose XML differs from their JSON.
import { types } from 'node:util';
import { base64Of } from '../builder/content.js';
import { isNode } from '../builder/node.js';
import { isObject, show } from '../checks.js';
import { Fault } from '../xml/error.js';
import type { Scalar } from '../xml/writer/writer.js';
import { jsonViewOf } from './json-view.js';

// An app that replaced Buffer's toJSON has chosen what clients see of its bytes.
const isStockBuffer = JSON.stringify(Buffer.of(1)) === '{"type":"Buffer","data":[1]}';
const BUFFER_TO_JSON = isStockBuffer ? (Buffer.alloc(0) as { toJSON: unknown }).toJSON : undefined;

interface Instance {
  readonly toJSON?: unknown;
  readonly _bsontype?: unknown;
}

/** What XML has in place of an instance's JSON: base64 for bytes, digits for a Decimal128, a node itself. */
export function xmlFormOf(instance: object): unknown {
  if (isNode(instance)) return instance;
  const { toJSON, _bsontype } = instance as Instance;
  if (types.isUint8Array(instance)) {
    return toJSON === undefined || toJSON === BUFFER_TO_JSON ? base64Of(instance) : undefined;
  }
  if (_bsontype !== 'Decimal128' || typeof toJSON !== 'function') return undefined;
  const json: unknown = toJSON.call(instance);
  const digits = isObject(json) && '$numberDecimal' in json ? json.$numberDecimal : undefined;
  return typeof digits === 'string' ? digits : undefined;
}

/** A Map as an object and a Set as a list. JSON shows neither's content, so no response does. */
export function expanded(view: unknown): unknown {
  if (types.isSet(view)) return [...view];
  return types.isMap(view) ? new MapFields(view) : view;
}

/** A Map's values by the text of their keys. An object would move keys such as `2` to the front. */
export class MapFields {
  readonly keys: string[] = [];
  readonly values = Object.create(null) as Record<string, unknown>;

  constructor(map: ReadonlyMap<unknown, unknown>) {
    for (const [key, value] of map) {
      const text = jsonViewOf(key, '');
      if (text === undefined || isObject(text)) {
        throw new Fault(
          'XML_INVALID_VALUE',
          `The Map key ${show(key)} has no text; use strings or numbers as keys`,
        );
      }
      const name = String(typeof key === 'number' ? key : (text as Scalar | null));
      if (name in this.values) {
        throw new Fault('XML_INVALID_VALUE', `Two keys of the Map are both ${show(name)}`);
      }
      this.keys.push(name);
      this.values[name] = value;
    }
  }
}
