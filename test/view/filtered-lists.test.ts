// A filter may drop, move, mask and copy the items of a list. No item may show another's data.
import assert from 'node:assert/strict';
import { createServer } from 'node:http';
import { describe, test } from 'node:test';
import express from 'express';
import fc from 'fast-check';
import fastify from 'fastify';
import { defineXml, xmlResponses } from 'xml-responses';
import { xmlResponses as xmlPlugin } from 'xml-responses/fastify';
import { listenOn, XML } from '../helpers/http';
import { xmlOf } from '../helpers/xml';

/** Its JSON lacks the number, so two cards of one brand have the same JSON. */
class Card {
  #number;
  constructor(number, brand = 'visa') {
    this.#number = number;
    this.brand = brand;
  }
  number() {
    return this.#number;
  }
}
defineXml(Card, { value: (card) => card.number() });

class Cat {
  constructor(name) {
    this.name = name;
  }
}
defineXml(Cat, {
  root: 'cat',
  attributes: { purrs: 'yes' },
  fields: { name: { as: 'attribute' } },
});

class Dog {
  constructor(name) {
    this.name = name;
  }
}
defineXml(Dog, { root: 'dog', fields: { name: { as: 'text' } } });

/** Serves `current.value` under `current.replacer`, in each way that a filter can take. */
async function serve(t) {
  const current = { value: undefined, replacer: undefined };
  const onExpress = express()
    .set('env', 'test')
    .use((req, _res, next) => {
      req.app.set('json replacer', current.replacer);
      next();
    });
  onExpress
    .use(xmlResponses())
    .get('/whole', (_req, res) => res.json(current.value))
    .get('/rows', (_req, res) => res.sendRows(current.value));
  const server = await listenOn(t, createServer(onExpress));

  const onFastify = await fastify().register(xmlPlugin);
  onFastify.get('/whole', (_request, reply) => {
    reply.serializer((value) => JSON.stringify(value, current.replacer));
    reply.type('application/json').send(current.value);
  });
  onFastify.get('/rows', (_request, reply) => reply.sendRows(current.value));

  const frameworks = {
    Express: (path, headers) => server.get(headers, { path }),
    Fastify: async (url, headers) => {
      const { statusCode, body } = await onFastify.inject({ url, headers });
      return { status: statusCode, text: body };
    },
  };
  return { current, frameworks };
}

const copyOf = (item) => ({ ...item });
const cards = () => [new Card('1111'), new Card('2222')];
const pets = () => [new Cat('Tom'), new Dog('Rex'), new Cat('Kit')];
const VISA = '<a><brand>visa</brand></a>';
const [TOM, REX, KIT] = [
  '<a purrs="yes" name="Tom"/>',
  '<a>Rex</a>',
  '<a purrs="yes" name="Kit"/>',
];

// We can watch Express's replacer run, but see only the text that a serializer of Fastify's makes.
describe('a list under a replacer', () => {
  for (const [name, list, filter, content, whenWatched = content] of [
    ['that is left alone keeps its originals', cards(), (it) => it, '<a>1111</a><a>2222</a>'],
    ['shows nothing of a dropped twin', cards(), (it) => it.slice(1), VISA, '<a>2222</a>'],
    [
      'shows nothing of a twin that made room for another item',
      cards(),
      (it) => [...it.slice(1), { more: true }],
      `${VISA}<a><more>true</more></a>`,
      '<a>2222</a><a><more>true</more></a>',
    ],
    [
      'finds the original that the JSON tells apart',
      [new Card('1111'), new Card('2222', 'amex')],
      (it) => it.slice(1),
      '<a>2222</a>',
    ],
    ['keeps the classes of the items that are left', pets(), (it) => it.slice(1), REX + KIT],
    ['keeps the classes of moved items', pets(), (it) => [it[1], it[2], it[0]], REX + KIT + TOM],
    ['keeps the classes of copies', pets(), (it) => it.slice(1).map(copyOf), REX + KIT],
    [
      'gives an added item no class',
      [new Cat('Tom'), new Cat('Kit')],
      (it) => [it[1], { more: true }],
      `${KIT}<a><more>true</more></a>`,
    ],
  ]) {
    test(name, async (t) => {
      const { current, frameworks } = await serve(t);
      current.value = { a: list };
      current.replacer = (key, value) => (key === 'a' ? filter(value) : value);
      for (const [get, items] of [
        [frameworks.Express, whenWatched],
        [frameworks.Fastify, content],
      ]) {
        assert.equal(xmlOf(await get('/whole', XML)), `<response><a>${items}</a></response>`);
      }
    });
  }
});

describe('an object that a filter swaps for one with the same JSON', () => {
  class Wallet {
    constructor(card) {
      this.card = card;
    }
  }
  defineXml(Wallet, { value: (wallet) => wallet.card.number() });
  class Deck {
    cards = cards();
  }
  defineXml(Deck, { fields: { cards: { value: (all) => all.map((it) => it.number()).join() } } });

  const ofCards = (swap) => (_key, value) => (value instanceof Card ? swap(value) : value);
  const ofList = (swap) => (key, value) =>
    ['a', 'cards'].includes(key) && Array.isArray(value) ? swap(value) : value;
  const masked = ofCards(() => new Card('****'));
  const numbered = cards().map((card, n) => ({ n, card }));

  for (const [name, a, replacer, content] of [
    ['gives way to an instance', new Card('1111'), masked, '****'],
    ['gives way to a plain object', new Card('1111'), ofCards(copyOf), '<brand>visa</brand>'],
    [
      'is not shown by the object that holds it',
      new Wallet(new Card('1111')),
      masked,
      '<card>****</card>',
    ],
    ["is not shown by its field's value", new Deck(), masked, '<cards>****,****</cards>'],
    [
      'gives way to a plain object, also if it has a toJSON',
      Object.assign(new Card('1111'), { toJSON: () => ({ brand: 'visa' }) }),
      (key, value) => (key === 'a' ? { brand: 'visa' } : value),
      '<brand>visa</brand>',
    ],
    ['moves with its list', cards(), ofList((it) => it.toReversed()), '<a>2222</a><a>1111</a>'],
    [
      'is not shown behind a copy',
      cards(),
      ofList((it) => [copyOf(it[1]), copyOf(it[1])]),
      VISA + VISA,
    ],
    [
      'is not shown by the row that takes its number',
      numbered,
      ofList((it) => it.slice(1).map((row, n) => ({ ...row, n }))),
      '<a><n>0</n><card>2222</card></a>',
    ],
    [
      'stays where only a list is copied',
      new Deck(),
      ofList((it) => [...it]),
      '<cards>1111,2222</cards>',
    ],
  ]) {
    test(name, async (t) => {
      const { current, frameworks } = await serve(t);
      Object.assign(current, { value: [{ a }], replacer });
      for (const path of ['/whole', '/rows']) {
        const xml = xmlOf(await frameworks.Express(path, XML));
        assert.equal(xml, `<response><item><a>${content}</a></item></response>`);
      }
    });
  }

  test("gives way to what a route's preSerialization hook returns", async () => {
    const app = await fastify().register(xmlPlugin);
    const preSerialization = async () => ({ a: new Card('****') });
    app.get('/', { preSerialization }, () => ({ a: new Card('1111') }));
    const { body } = await app.inject({ url: '/', headers: XML });
    assert.equal(xmlOf({ text: body }), '<response><a>****</a></response>');
  });

  test("watching leaves the app's setting as it was, also in a sub-app", async (t) => {
    const seen = [];
    function replacer(key, value) {
      seen.push(inner.get('json replacer'));
      return masked(key, value);
    }
    const inner = express().get('/', (_req, res) => res.json(new Card('1111')));
    const app = express().set('json replacer', replacer).use(xmlResponses(), inner);
    const server = await listenOn(t, createServer(app));
    assert.equal(xmlOf(await server.get(XML)), '<response>****</response>');
    assert.deepEqual([...new Set(seen)], [replacer]);
    assert.equal(Object.hasOwn(inner.settings, 'json replacer'), false);
  });
});

test('rows under a replacer that wraps the array fail alike in both formats', async (t) => {
  const { current, frameworks } = await serve(t);
  current.value = pets();
  current.replacer = (key, value) => (key === '' ? { data: value } : value);
  for (const headers of [{}, XML]) {
    const { status, text } = await frameworks.Express('/rows', headers);
    assert.equal(status, 500);
    assert.match(text, /turns the array into something else/);
  }
});

test('copies that a toJSON makes of some items show nothing of the others', async (t) => {
  const { current, frameworks } = await serve(t);
  for (const [a, content] of [
    [cards(), VISA],
    [pets(), REX + KIT],
  ]) {
    current.value = { a, toJSON: () => ({ a: a.slice(1).map(copyOf) }) };
    for (const get of Object.values(frameworks)) {
      assert.equal(xmlOf(await get('/whole', XML)), `<response><a>${content}</a></response>`);
    }
  }
});

describe('random data under random filters', () => {
  const secrets = new WeakSet();

  class Label {
    #text;
    constructor(text) {
      this.#text = text;
    }
    text() {
      return this.#text;
    }
    toJSON() {
      return 'label';
    }
  }
  defineXml(Label, { value: (label) => label.text() });

  /** Its `value` writes all that it is given. */
  class Shelf {
    constructor(items) {
      this.items = items;
    }
  }
  const spill = (item) => (item instanceof Card ? item.number() : JSON.stringify(item));
  defineXml(Shelf, { fields: { items: { value: (items) => items.map(spill).join(' ') } } });

  class Box {
    #filter;
    constructor(items, filter) {
      this.items = items;
      this.#filter = filter;
    }
    toJSON() {
      return { items: this.#filter(this.items) };
    }
  }

  const LEAVES = [
    (text) => new Card(text),
    (text) => new Card(text, 'amex'),
    (text) => new Label(text),
    (text) => new Cat(text),
    (text) => new Dog(text),
    (text) => ({ card: new Card(text) }),
    (text) => ({ text }),
  ];
  const HIDINGS = [
    (items) => items.filter((it) => !secrets.has(it)),
    (items) => items.map((it) => (secrets.has(it) ? 'withheld' : it)),
    (items) => items.map((it) => (secrets.has(it) ? null : it)),
  ];
  const byJson = (one, other) => JSON.stringify(one).localeCompare(JSON.stringify(other));
  const STEPS = [
    (items) => items.toReversed(),
    (items) => items.toSorted(byJson),
    (items) => items.slice(1),
    (items) => [...items, { more: true }],
    (items) => ['first', ...items],
    (items) => items.map((it) => (it instanceof Card || it instanceof Cat ? copyOf(it) : it)),
    (items) => JSON.parse(JSON.stringify(items)),
  ];

  // A deep copy comes before a replacer has seen the nested lists, so only a leaf's list gets one.
  const filterOf = (steps) =>
    fc
      .tuple(fc.constantFrom(...HIDINGS), fc.array(fc.constantFrom(...steps), { maxLength: 2 }))
      .map((parts) => (items) => parts.flat().reduce((list, step) => step(list), items));
  const shallowFilter = filterOf(STEPS.slice(0, -1));

  const leaf = fc
    .tuple(fc.constantFrom(...LEAVES), fc.boolean(), fc.nat(2))
    .map(([create, isSecret, id]) => {
      const item = create(isSecret ? 'SECRET' : `open${id}`);
      if (isSecret) secrets.add(item);
      return item;
    });
  const leaves = fc.array(leaf, { maxLength: 4 });
  const leafBox = fc.tuple(leaves, filterOf(STEPS)).map(([items, by]) => new Box(items, by));

  /** Only a `toJSON` hides its secrets. */
  const { boxed } = fc.letrec((tie) => ({
    boxed: fc.oneof(
      { maxDepth: 2 },
      leafBox,
      fc
        .tuple(fc.array(fc.oneof(leaf, tie('boxed')), { maxLength: 3 }), shallowFilter)
        .map(([items, by]) => new Box(items, by)),
    ),
  }));
  /** Only a replacer hides all of its secrets. */
  const { list } = fc.letrec((tie) => ({
    list: fc.array(tie('item'), { maxLength: 4 }),
    item: fc.oneof(
      { maxDepth: 2 },
      { arbitrary: leaf, weight: 4 },
      leafBox,
      leaves.map((items) => new Shelf(items)),
      tie('list').map((items) => ({ items })),
      tie('list'),
    ),
  }));

  const replacer = fc.oneof(
    shallowFilter.map((by) => (_key, value) => (Array.isArray(value) ? by(value) : value)),
    fc.constantFrom('withheld', undefined, { hidden: true }).map(
      (mask) =>
        function (key, value) {
          return secrets.has(this[key]) ? mask : value;
        },
    ),
  );

  for (const [name, ways, drawn] of [
    [
      'toJSON',
      ['Express /whole', 'Express /rows', 'Fastify /whole', 'Fastify /rows'],
      fc.record({ value: fc.array(boxed, { maxLength: 3 }), replacer: fc.constant(undefined) }),
    ],
    [
      'a replacer',
      ['Express /whole', 'Express /rows', 'Fastify /whole'],
      fc.record({ value: list, replacer }),
    ],
  ]) {
    test(`the XML has no secret that ${name} takes out of the JSON`, async (t) => {
      const { current, frameworks } = await serve(t);
      let shownByXmlAlone = 0;
      const property = fc.asyncProperty(drawn, async (data) => {
        Object.assign(current, data);
        for (const [framework, path] of ways.map((way) => way.split(' '))) {
          const json = await frameworks[framework](path, {});
          const xml = await frameworks[framework](path, XML);
          assert.deepEqual([json.status, xml.status], [200, 200]);
          assert.doesNotMatch(json.text, /SECRET/);
          assert.doesNotMatch(
            xmlOf(xml),
            /SECRET/,
            `${framework} ${path}\n${json.text}\n${xml.text}`,
          );
          if (xml.text.includes('open') && !json.text.includes('open')) shownByXmlAlone++;
        }
      });
      await fc.assert(property, { seed: 20_261_224, numRuns: Number(process.env.RUNS ?? 200) });
      // The resolvers did reach private fields, so a wrong original would have shown.
      assert.ok(shownByXmlAlone > 10);
    });
  }
});
