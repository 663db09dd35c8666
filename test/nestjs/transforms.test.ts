import 'reflect-metadata';
import assert from 'node:assert/strict';
import { test } from 'node:test';
import { ClassSerializerInterceptor } from '@nestjs/common';
import { Exclude, instanceToInstance, Transform, Type } from 'class-transformer';
import fc from 'fast-check';
import { defineXml } from 'xml-responses';
import { XmlSerializerInterceptor } from 'xml-responses/nestjs';
import { FRAMEWORKS, XML } from '../helpers/http';
import { parse } from '../helpers/xml';

/** All notes have one JSON, so only a right pairing with the originals tells them apart. */
class Note {
  kind = 'note';
  #text;
  constructor(text) {
    this.#text = text;
  }
  text() {
    return this.#text;
  }
}
defineXml(Note, { value: (note) => note.text() ?? 'blank' });

class Seal {
  kind = 'note';
  hash = 'SECRET';
}
Exclude()(Seal.prototype, 'hash');
defineXml(Seal, { attributes: { sealed: 'yes' } });

const isSecret = (it) => it instanceof Note && it.text()?.startsWith('SECRET') === true;
const copyOf = ({ kind }) => ({ kind });
const each = (change) => (items) => items.map((it) => (isSecret(it) ? change(it) : it));

/** Each takes the secret notes out of a list. */
const FILTERS = [
  (items) => items.filter((it) => !isSecret(it)),
  (items) => new Set(items.filter((it) => !isSecret(it))),
  each(copyOf),
  each(() => new Note('withheld')),
  each((it) => instanceToInstance(it)),
  (items) => items.map((it) => (isSecret(it) ? (items.find((it) => !isSecret(it)) ?? null) : it)),
];

const SHUFFLES = [
  (items) => items.toReversed(),
  (items) => items.slice(1),
  (items) => [...items, ...items],
  (items) => items.toSorted((a, b) => Number(isSecret(a)) - Number(isSecret(b))),
  (items) => items.map((it, index) => (index % 2 === 0 && it instanceof Note ? copyOf(it) : it)),
];

const item = fc.oneof(
  fc.nat(99).map((n) => new Note(`SECRET ${n}`)),
  fc.nat(99).map((n) => new Note(`public ${n}`)),
  fc.constant(null).map(() => new Seal()),
);

const folder = fc.record({
  items: fc.array(item, { maxLength: 6 }),
  shuffles: fc.array(fc.constantFrom(...SHUFFLES), { maxLength: 2 }),
  filter: fc.constantFrom(...FILTERS),
  hasType: fc.boolean(),
});

/** An instance of a new class, and the items that its `@Transform` leaves. */
function build({ items, shuffles, filter, hasType }) {
  const change = (given) => filter(shuffles.reduce((list, shuffle) => shuffle(list), given));
  class Folder {
    items = items;
  }
  Transform(({ value }) => change(value))(Folder.prototype, 'items');
  if (hasType && !items.some((it) => it instanceof Seal))
    Type(() => Note)(Folder.prototype, 'items');
  return { instance: new Folder(), left: [...change(items)] };
}

function elementFor(item) {
  const kind = { name: 'kind', uri: '', attributes: {}, children: ['note'] };
  const content = item instanceof Note ? [item.text() ?? 'blank'] : item ? [kind] : [];
  return [item instanceof Seal ? { sealed: 'yes' } : {}, content];
}

for (const [name, serve] of FRAMEWORKS) {
  test(`under any @Transform, each item is written as itself and no other, on ${name}`, async (t) => {
    const [ours, stock] = [new XmlSerializerInterceptor({}), new ClassSerializerInterceptor({})];
    let body;
    const app = await serve(t, { handler: ({ json }) => json(ours.serialize(body, {})) });

    const property = fc.asyncProperty(fc.array(folder, { maxLength: 3 }), async (folders) => {
      const built = folders.map(build);
      body = built.map(({ instance }) => instance);
      const [json, xml] = [await app.get(), await app.get(XML)];
      assert.equal(json.text, JSON.stringify(stock.serialize(body, {})));
      assert.doesNotMatch(json.text + xml.text, /SECRET/);
      assert.deepEqual(
        parse(xml.text).children.map(({ children: [items] }) =>
          items.children.map(({ attributes, children }) => [attributes, children]),
        ),
        built.map(({ left }) => left.map(elementFor)),
      );
    });
    await fc.assert(property, { seed: 1, numRuns: Number(process.env.RUNS ?? 100) });
  });
}
