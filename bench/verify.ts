import assert from 'node:assert/strict';
import { SaxesParser } from 'saxes';

function scalarsOf(json: unknown): string[] {
  if (typeof json === 'object') return Object.values(json ?? {}).flatMap(scalarsOf);
  if (typeof json !== 'string') return [JSON.stringify(json)];
  return json === '' ? [] : [json];
}

/** Requires that an independent parser finds in `xml` each scalar of `value`, and no other. */
export function verify(xml: Uint8Array, value: unknown): void {
  const found: string[] = [];
  const parser = new SaxesParser({ xmlns: true });
  parser.on('text', (text) => found.push(text));
  parser.on('opentag', ({ name, attributes }) => {
    if (name !== 'entry') found.push(...Object.values(attributes).map((it) => it.value));
  });
  parser.write(Buffer.from(xml).toString()).close();
  assert.deepEqual(found.sort(), scalarsOf(JSON.parse(JSON.stringify(value))).sort());
}
