import assert from 'node:assert/strict';
import { onBothAdapters } from './apps';

const lines = (...all) => all.map((qty) => `<line><qty>${qty}</qty></line>`).join('');

/** By DTO: what stands in the root, the same body in JSON, and the status of both if it is not 201. */
const TWINS = {
  Cart: [
    [`<lines>${lines(5)}</lines>`, { lines: [{ qty: 5 }] }],
    [`<lines>${lines(50)}</lines>`, { lines: [{ qty: 50 }] }, 400],
    [`<lines>${lines(5, 50)}</lines>`, { lines: [{ qty: 5 }, { qty: 50 }] }, 400],
    ['<lines/>', { lines: [] }],
    ['<lines><qty>5</qty></lines>', { lines: { qty: 5 } }],
    ['<lines><qty>50</qty></lines>', { lines: { qty: 50 } }, 400],
  ],
  CartWithoutEach: [
    [`<lines>${lines(5)}</lines>`, { lines: [{ qty: 5 }] }],
    [`<lines>${lines(50)}</lines>`, { lines: [{ qty: 50 }] }, 400],
    ['<lines><line/><line/></lines>', { lines: [{}, {}] }],
    ['<lines><qty>5</qty></lines>', { lines: { qty: 5 } }],
    ['<lines><colour>red</colour></lines>', { lines: { colour: 'red' } }],
    ['<lines/>', { lines: {} }],
  ],
  CartPatch: [
    [`<lines>${lines(5)}</lines>`, { lines: [{ qty: 5 }] }],
    [`<lines>${lines(50)}</lines>`, { lines: [{ qty: 50 }] }, 400],
  ],
  Grid: [
    [`<rows><row>${lines(5)}</row></rows>`, { rows: [[{ qty: 5 }]] }],
    [`<rows><row>${lines(50)}</row></rows>`, { rows: [[{ qty: 50 }]] }, 400],
  ],
  Stock: [
    ['<shelves><a><qty>5</qty></a></shelves>', { shelves: { a: { qty: 5 } } }],
    ['<shelves><a><qty>50</qty></a></shelves>', { shelves: { a: { qty: 50 } } }, 400],
  ],
  Tree: [
    ['<children><children><size>5</size></children></children>', { children: [{ size: 5 }] }],
    ['<children><tree><size>50</size></tree></children>', { children: [{ size: 50 }] }, 400],
  ],
  Article: [
    ['<tags><tag>new</tag></tags>', { tags: ['new'] }],
    ['<tags>new</tags>', { tags: 'new' }],
    ['<tags/><meta/>', { tags: [], meta: {} }],
    ['<notes><note>a</note></notes>', { notes: ['a'] }],
    ['<ids><id>5</id></ids>', { ids: [5] }],
    ['<ids><id>5</id><id>50</id></ids>', { ids: [5, 50] }, 400],
    ['<notes/>', { notes: [] }, 400],
  ],
  UserPatch: [['<display-name>Bo</display-name>', { nick: 'Bo' }]],
  PlainPatch: [['<display-name>Bo</display-name>', { nick: 'Bo' }]],
  UserNick: [['<display-name>Bo</display-name>', { nick: 'Bo' }]],
  UserAge: [['<r years="7"/>', { age: 7 }]],
  Member: [
    [
      '<r years="7"><display-name>Bo</display-name><e-mail>b</e-mail></r>',
      { age: 7, nick: 'Bo', mail: 'b' },
    ],
  ],
  Stranger: [['<display-name>Bo</display-name>', { 'display-name': 'Bo' }, 400]],
  Shirt: [
    ['<size>1</size><sizes><s>0</s><s>1</s></sizes>', { size: 1, sizes: [0, 1] }],
    ['<size>2</size>', { size: 2 }, 400],
    ['<fit>0</fit><agreed>true</agreed>', { fit: 0, agreed: true }],
    ['<fit>tight</fit>', { fit: 'tight' }],
    ['<count>0</count>', { count: 0 }, 400],
  ],
  Settings: [
    ['<notify>false</notify><limit>5</limit>', { notify: false, limit: 5 }],
    ['<limit>all</limit><hours><hour>7</hour></hours>', { limit: 'all', hours: [7] }],
  ],
  Sale: [
    ['<pay by="card"><code>123</code></pay>', { pay: { kind: 'card', cvc: 123 } }],
    ['<pay by="card"/>', { pay: { kind: 'card' } }, 400],
    [
      `<pay by="voucher"><lines>${lines(50)}</lines></pay>`,
      { pay: { kind: 'voucher', lines: [{ qty: 50 }] } },
      400,
    ],
  ],
  SplitSale: [
    [
      `<pays><pay by="card"><code>1</code></pay><pay by="voucher"><lines>${lines(2)}</lines></pay></pays>`,
      {
        pays: [
          { kind: 'card', cvc: 1 },
          { kind: 'voucher', lines: [{ qty: 2 }] },
        ],
      },
    ],
  ],
  Refund: [
    ['<note><kind>cash</kind></note>', { note: { kind: 'cash' } }],
    ['<note><kind>coded</kind><code>7</code></note>', { note: { kind: 'coded', code: 7 } }],
  ],
  Refunds: [
    [
      '<all><a><note><kind>coded</kind><code>7</code></note></a><a><note><kind>x</kind></note></a></all>',
      { all: [{ note: { kind: 'coded', code: 7 } }, { note: { kind: 'x' } }] },
    ],
  ],
  Versioned: [
    [
      `<r v="2"><first><lines>${lines(5)}</lines></first><second><kind>a</kind><code>7</code></second></r>`,
      { v: 2, first: { lines: [{ qty: 5 }] }, second: { kind: 'a', code: 7 } },
    ],
    [
      `<r v="2"><first><lines>${lines(50)}</lines></first></r>`,
      { v: 2, first: { lines: [{ qty: 50 }] } },
      400,
    ],
  ],
};

/** The same under `lists: 'unwrapped'`. */
const UNWRAPPED_TWINS = {
  Cart: [
    ['<lines><qty>5</qty></lines>', { lines: [{ qty: 5 }] }],
    ['<lines/><lines><qty>50</qty></lines>', { lines: [{}, { qty: 50 }] }, 400],
  ],
  CartWithoutEach: [['<lines><qty>50</qty></lines>', { lines: { qty: 50 } }, 400]],
  Tree: [
    [
      '<children><children><size>5</size></children></children>',
      { children: [{ children: [{ size: 5 }] }] },
    ],
  ],
  Article: [
    ['<tags>a</tags><ids>1</ids><tags>b</tags>', { tags: ['a', 'b'], ids: [1] }],
    ['<ids>50</ids>', { ids: [50] }, 400],
  ],
  Labelled: [['', { labels: [] }]],
  Settings: [['<hours>7</hours>', { hours: [7] }]],
  SplitSale: [
    [
      '<pays by="card"><code>1</code></pays><pays by="voucher"><lines><qty>2</qty></lines></pays>',
      {
        pays: [
          { kind: 'card', cvc: 1 },
          { kind: 'voucher', lines: [{ qty: 2 }] },
        ],
      },
    ],
  ],
  Refunds: [
    [
      '<all><note><kind>coded</kind><code>7</code></note></all>',
      { all: [{ note: { kind: 'coded', code: 7 } }] },
    ],
  ],
};

onBothAdapters('nest-bodies.ts', async (t, { start }) => {
  for (const [lists, all] of Object.entries({ wrapped: TWINS, unwrapped: UNWRAPPED_TWINS })) {
    const app = await start(t, { lists });
    for (const [dto, twins] of Object.entries(all)) {
      await t.test(`${dto} takes XML as it takes JSON, with ${lists} lists`, async () => {
        for (const [xml, data, status = 201] of twins) {
          const json = await app.post(`/${dto}`, JSON.stringify(data), {
            'content-type': 'application/json',
          });
          const twin = await app.post(`/${dto}`, xml.startsWith('<r ') ? xml : `<r>${xml}</r>`);
          assert.equal(json.status, status, `${xml}: ${json.text}`);
          assert.deepEqual(
            [twin.status, JSON.parse(twin.text)],
            [status, JSON.parse(json.text)],
            xml,
          );
        }
      });
    }
  }
});
