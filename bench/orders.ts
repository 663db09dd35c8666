// The benchmark's own data: orders of about 300 bytes of JSON.
import { defineXml } from 'xml-responses';

// ASCII only, where JSON is at its fastest.
const NAMES = ['Ada Okafor', 'Zoe Brandt', 'Li Wei', 'Marsh & Sons', "Rui d'Souza", 'Ines Kovac'];
const TAGS = ['gift', 'express', 'fragile', 'b2b', 'returning'];
const STATES = ['open', 'paid', 'shipped'];

class Line {
  constructor(
    readonly sku: string,
    readonly quantity: number,
    readonly price: number,
  ) {}
}

/** Its attribute comes after an element, so its fields cannot be written in their own order. */
class CountedLine {
  constructor(
    readonly product: string,
    readonly qty: number,
    readonly price: number,
  ) {}
}

class Customer {
  constructor(
    readonly id: number,
    readonly name: string,
    readonly email: string,
  ) {}
}

class Order {
  constructor(
    readonly id: number,
    readonly status: string,
    readonly placedAt: string,
    readonly paid: boolean,
    readonly total: number,
    readonly note: string | null,
    readonly customer: Customer,
    readonly tags: string[],
    readonly lines: (Line | CountedLine)[],
  ) {}
}

defineXml(Line, { fields: { sku: { as: 'attribute' } } });
defineXml(CountedLine, { fields: { qty: { as: 'attribute' } } });
defineXml(Customer, { fields: { id: { as: 'attribute' } } });
defineXml(Order, {
  root: 'order',
  fields: {
    id: { as: 'attribute' },
    placedAt: 'placed_at',
    tags: { item: 'tag' },
    lines: { item: 'line' },
  },
});

function pick(choices: readonly string[], index: number): string {
  return choices[index % choices.length] ?? '';
}

export function annotatedOrder(
  index: number,
  LineClass: typeof Line | typeof CountedLine = Line,
): Order {
  let total = 0;
  const lines = Array.from({ length: 1 + (index % 3) }, (_, place) => {
    const cents = 199 + ((index * 37 + place * 911) % 9000);
    const quantity = 1 + (place % 4);
    total += cents * quantity;
    return new LineClass(`SKU-${(index * 7 + place) % 9973}`, quantity, cents / 100);
  });
  return new Order(
    100_000 + index,
    pick(STATES, index),
    new Date(1_750_000_000_000 + index * 61_003).toISOString(),
    index % 3 !== 0,
    total / 100,
    index % 4 === 0 ? 'Leave at door <rear>' : null,
    new Customer(index % 997, pick(NAMES, index), `customer${index % 997}@example.com`),
    [pick(TAGS, index), pick(TAGS, index + 2)],
    lines,
  );
}

export function annotatedOrders(count: number): Order[] {
  return Array.from({ length: count }, (_, index) => annotatedOrder(index));
}

export function ordersWithLateAttributes(count: number): Order[] {
  return Array.from({ length: count }, (_, index) => annotatedOrder(index, CountedLine));
}

/** Parsed from JSON, as rows from a database driver are. */
export function plainOrders(count: number): unknown[] {
  return JSON.parse(JSON.stringify(annotatedOrders(count))) as unknown[];
}

export function datedOrders(count: number): unknown[] {
  const orders = plainOrders(count) as { placedAt: string }[];
  return orders.map((order) => ({ ...order, placedAt: new Date(order.placedAt) }));
}

const [STRING, INTEGER, NUMBER] = [{ type: 'string' }, { type: 'integer' }, { type: 'number' }];
const objectOf = (properties: object): object => ({ type: 'object', properties });
const listOf = (items: object): object => ({ type: 'array', items });

export const ORDERS_SCHEMA = listOf(
  objectOf({
    id: INTEGER,
    status: STRING,
    placedAt: STRING,
    paid: { type: 'boolean' },
    total: NUMBER,
    note: { type: ['string', 'null'] },
    customer: objectOf({ id: INTEGER, name: STRING, email: STRING }),
    tags: listOf(STRING),
    lines: listOf(objectOf({ sku: STRING, quantity: INTEGER, price: NUMBER })),
  }),
);
