// What one schema says by its own keywords, leaving aside `$ref`, `allOf` and unions.
import { isList } from '../../checks.js';
import { allowedBy, allowedByBoth, allowsNull } from './allowed.js';
import type { Dialect } from './dialect.js';
import { either, type FlatSchema } from './flat-schema.js';
import { holdsXmlKeyword } from './references.js';
import {
  childrenOf,
  FOR_OTHER_KEYS,
  type Located,
  NOT_FOLLOWED,
  type Schema,
  step,
} from './schemas.js';

export function addKeywords(flat: FlatSchema, located: Located): void {
  const { schema, at } = located;
  flat.types = allowedByBoth(flat.types, allowedBy(schema));
  flat.hints.addKeywords(located);
  flat.format = schema.format ?? flat.format;
  flat.isNullable ||= allowsNull(schema);
  flat.fitsDouble ||= isSafeInteger(schema);
  flat.isReadOnly ||= schema.readOnly === true;
  flat.isWriteOnly ||= schema.writeOnly === true;
  if (schema.discriminator !== undefined) flat.discriminating = located;
  for (const key of isList(schema.required) ? schema.required : []) flat.required.add(key);

  const items = [...childrenOf(located, 'prefixItems'), ...childrenOf(located, 'items')];
  flat.items.push(
    ...either(
      at,
      items.map(([, item]) => [item]),
    ),
  );
  addProperties(flat, located);
}

function addProperties(flat: FlatSchema, located: Located): void {
  const patterned = childrenOf(located, 'patternProperties').flatMap(([source, child]) => {
    const pattern = patternOf(source);
    return pattern === undefined ? [] : [{ pattern, child }];
  });
  const matching = (key: string): Located[] =>
    patterned.filter(({ pattern }) => pattern.test(key)).map(({ child }) => child);
  for (const [key, property] of childrenOf(located, 'properties')) {
    flat.addProperty(key, [...matching(key), property]);
  }

  const otherKeys = located.schema.patternProperties ?? located.schema.additionalProperties;
  if (otherKeys !== undefined) flat.hasOtherKeys = otherKeys !== false;
  const additional = childrenOf(located, 'additionalProperties').map(([, child]) => child);
  if (patterned.length + additional.length === 0) return;
  flat.patterns.push(...patterned.map(({ pattern }) => pattern));
  flat.others.push((key) => {
    const terms = matching(key);
    return terms.length > 0 ? terms : additional;
  });
}

/** Validators read a pattern as Unicode, but many documents have one that is valid only without. */
function patternOf(source: string): RegExp | undefined {
  for (const flags of ['u', '']) {
    try {
      return new RegExp(source, flags);
    } catch {
      continue;
    }
  }
  return undefined;
}

/** Whether every number that the schema allows is an integer that a double holds. */
function isSafeInteger(schema: Schema): boolean {
  const { type, format, minimum, maximum, exclusiveMinimum, exclusiveMaximum } = schema;
  const isBounded =
    [minimum, exclusiveMinimum].some(Number.isSafeInteger) &&
    [maximum, exclusiveMaximum].some(Number.isSafeInteger);
  return [type].flat().includes('integer') && (isBounded || format === 'int32');
}

export function reportUnsupportedKeywords(
  located: Located,
  { shared, unsupported }: Dialect,
): void {
  const { schema, at } = located;
  if (schema.prefixItems !== undefined) {
    unsupported(at, 'prefixItems gives each position in a list its own shape; use items');
  } else if (isList(schema.items)) {
    unsupported(at, 'an array as items gives each position its own shape; give items one schema');
  }
  if (schema.$dynamicRef !== undefined) unsupported(at, '$dynamicRef is not followed; use $ref');
  for (const keyword of NOT_FOLLOWED) {
    for (const [, child] of childrenOf(located, keyword)) {
      if (!holdsXmlKeyword(child, shared)) continue;
      unsupported(
        child.at,
        `xml keywords under ${keyword} are not followed; move them to properties`,
      );
    }
  }
  for (const [, child] of FOR_OTHER_KEYS.flatMap((keyword) => childrenOf(located, keyword))) {
    if (step(child.schema.xml, 'name') === undefined) continue;
    unsupported(
      child.at,
      'each key names its own element, so the xml name is not followed; remove it',
    );
  }
}
