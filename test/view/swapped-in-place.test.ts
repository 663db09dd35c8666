import assert from 'node:assert/strict';
import { createServer } from 'node:http';
import { describe, test } from 'node:test';
import { resolver, xmlResponses } from 'xml-responses';
import { EXPRESSES, listenOn, XML } from '../helpers/http';
import { xmlOf } from '../helpers/xml';

class Card {
  constructor(pan) {
    this.pan = pan;
  }
  toJSON() {
    return { last4: this.pan.slice(-4) };
  }
}

class Wallet {
  card = new Card('SECRET1234');
  spare = new Card('open5678');
}

class View {
  constructor(fields) {
    Object.assign(this, fields);
  }
}

/** Each toJSON puts the cards into an object that lasts for one call. */
const OWNERS = {
  'a shallow copy': (wallet) => ({ ...wallet }),
  'a deep copy': (wallet) => JSON.parse(JSON.stringify({ ...wallet })),
  'another instance': (wallet) => new View(wallet),
};
const SUBSTITUTES = {
  'an instance': [() => new Card('xxxx1234'), 'xxxx1234'],
  'a plain object': [() => ({ last4: '1234' }), '<last4>1234</last4>'],
};
const REPLACERS = {
  'in its value': (substitute) => (_key, value) => {
    if (value?.card) value.card = substitute();
    return value;
  },
  'in its value, and returns a copy': (substitute) => (_key, value) => {
    if (!value?.card) return value;
    value.card = substitute();
    return { ...value };
  },
  'in its holder': (substitute) =>
    function (key, value) {
      if (key === 'id') this.card = substitute();
      return value;
    },
};

function walletWith(toJson) {
  const wallet = Object.assign(Object.create(Wallet.prototype), { id: 1 }, new Wallet());
  return Object.defineProperty(wallet, 'toJSON', { value: () => toJson(wallet) });
}

for (const [version, express] of EXPRESSES) {
  async function xmlUnder(t, replacer, send, resolvers = [resolver(Card, (card) => card.pan)]) {
    const app = express().set('json replacer', replacer);
    app.use(xmlResponses({ resolvers })).get('/', (_req, res) => send(res));
    return xmlOf(await (await listenOn(t, createServer(app))).get(XML));
  }

  describe(`${version}: a replacer that edits the result of toJSON`, () => {
    for (const [owner, toJson] of Object.entries(OWNERS)) {
      for (const [where, replacerOf] of Object.entries(REPLACERS)) {
        for (const [kind, [substitute, card]] of Object.entries(SUBSTITUTES)) {
          test(`${owner}: puts ${kind} ${where}`, async (t) => {
            const item = `<item><id>1</id><card>${card}</card><spare>open5678</spare></item>`;
            for (const method of ['json', 'sendRows']) {
              const send = (res) => res[method]([walletWith(toJson)]);
              assert.equal(
                await xmlUnder(t, replacerOf(substitute), send),
                `<response>${item}</response>`,
              );
            }
          });
        }
      }
    }

    const send = (res) => res.json(walletWith(({ card, spare }) => ({ cards: [card, spare] })));

    test('swaps an item further down', async (t) => {
      const replacer = (_key, value) => {
        if (value?.cards) value.cards[0] = new Card('xxxx1234');
        return value;
      };
      const xml = await xmlUnder(t, replacer, send);
      assert.match(xml, /xxxx1234.*open5678/);
      assert.doesNotMatch(xml, /SECRET/);
    });

    test("keeps the old member from the owner's resolver", async (t) => {
      const replacer = REPLACERS['in its value'](() => new Card('xxxx1234'));
      const sendCard = (res) => res.json(walletWith(({ card }) => ({ card })));
      assert.equal(
        await xmlUnder(t, replacer, sendCard, [resolver(Wallet, (wallet) => wallet.card.pan)]),
        '<response><card><last4>1234</last4></card></response>',
      );
    });

    test('leaves the resolvers of items that it only moves', async (t) => {
      const replacer = (_key, value) => (Array.isArray(value) ? value.reverse() : value);
      assert.match(await xmlUnder(t, replacer, send), /open5678.*SECRET1234/);
    });
  });
}
