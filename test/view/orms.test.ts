import assert from 'node:assert/strict';
import { test } from 'node:test';
import { Collection, EntitySchema as MikroSchema, MikroORM } from '@mikro-orm/libsql';
import express from 'express';
import mongoose from 'mongoose';
import { DataTypes, Sequelize } from 'sequelize';
import request from 'supertest';
import { DataSource, EntitySchema } from 'typeorm';
import { defineXml, resolver, xmlResponses } from 'xml-responses';
import { XML } from '../helpers/http';
import { compact, xmlOf } from '../helpers/xml';

const id = { as: 'attribute' };

/** Requires the same XML from toXml, from a response, and from one that went through JSON text. */
async function assertEverywhere(value, xml, options = {}) {
  assert.equal(compact(value, options), xml);
  for (const replacer of [undefined, (_key, it) => it]) {
    const app = express()
      .set('json replacer', replacer)
      .use(xmlResponses({ defaultRoot: 'r', ...options }));
    app.get('/', (_req, res) => res.json(value));
    assert.equal(xmlOf(await request(app).get('/').set(XML).buffer()), xml);
  }
}

test('TypeORM: relations keep their mappings, and a lazy one is never loaded', async (t) => {
  class Shelf {}
  class Label {}
  class Book {}
  const columns = { id: { type: 'integer', primary: true } };
  const size = new EntitySchema({ name: 'Size', columns: { width: { type: 'integer' } } });
  const entities = [
    new EntitySchema({ name: 'Label', target: Label, columns }),
    new EntitySchema({
      name: 'Book',
      target: Book,
      columns,
      relations: { shelf: { type: 'many-to-one', target: 'Shelf', lazy: true } },
    }),
    new EntitySchema({
      name: 'Shelf',
      target: Shelf,
      columns,
      embeddeds: { size: { schema: size } },
      relations: {
        label: { type: 'one-to-one', target: 'Label', joinColumn: true, cascade: true },
        books: { type: 'one-to-many', target: 'Book', inverseSide: 'shelf', cascade: true },
      },
    }),
  ];
  const database = await new DataSource({
    type: 'sqljs',
    entities,
    synchronize: true,
  }).initialize();
  t.after(() => database.destroy());
  const shelves = database.getRepository(Shelf);
  await shelves.save({
    id: 1,
    size: { width: 80 },
    label: { id: 2 },
    books: [{ id: 3 }, { id: 4 }],
  });
  const shelf = await shelves.findOne({
    where: { id: 1 },
    relations: { label: true, books: true },
  });

  defineXml(Shelf, {
    root: 'shelf',
    order: ['size', 'label'],
    fields: { id, books: { item: 'book' } },
  });
  for (const type of [Label, Book]) defineXml(type, { fields: { id } });
  const loads = t.mock.method(database.relationLoader, 'load');
  await assertEverywhere(
    shelf,
    '<shelf id="1"><size><width>80</width></size><label id="2"/><books><book id="3"/><book id="4"/></books></shelf>',
  );
  assert.equal(loads.mock.callCount(), 0);
  await shelf.books[0].shelf;
  assert.equal(loads.mock.callCount(), 1);
});

test('Sequelize: included models keep their mappings at any depth', async () => {
  const sequelize = new Sequelize({
    dialect: 'sqlite',
    dialectModule: {},
    define: { timestamps: false },
  });
  const Order = sequelize.define('order', { placedAt: DataTypes.DATE });
  const Owner = sequelize.define('owner', { cost: DataTypes.INTEGER });
  const Depot = sequelize.define('depot', { cost: DataTypes.INTEGER });
  Order.belongsTo(Owner);
  Owner.hasMany(Depot);
  defineXml(Order, { fields: { id } });
  for (const type of [Owner, Depot]) defineXml(type, { fields: { id, cost: { ignore: true } } });

  const values = {
    id: 1,
    placedAt: new Date(5),
    owner: { id: 2, cost: 9, depots: [{ id: 3, cost: 9 }] },
  };
  const order = Order.build(values, { include: [{ model: Owner, include: [Depot] }] });
  await assertEverywhere(
    { page: 1, rows: [order] },
    '<r><page>1</page><rows><rows id="1"><placedAt>5</placedAt><owner id="2"><depots><depots id="3"/></depots></owner></rows></rows></r>',
    { resolvers: [resolver(Date, Number)] },
  );
});

test('Mongoose: subdocuments, a hiding transform, and exact decimals', async () => {
  const Line = new mongoose.Schema(
    { sku: String, price: mongoose.Schema.Types.Decimal128 },
    { _id: false },
  );
  const schema = new mongoose.Schema(
    { hash: String, lines: [Line], stock: { type: Map, of: Number }, photo: Buffer },
    { toJSON: { transform: (_document, { hash, ...rest }) => rest } },
  );
  const Cart = mongoose.model('Cart', schema);
  const _id = '65f0a1b2c3d4e5f6a7b8c9d0';
  const cart = new Cart({
    _id,
    hash: 'x',
    lines: [{ sku: 'M8', price: '19.90' }],
    stock: { north: 2 },
    photo: Buffer.from('hi'),
  });
  defineXml(Cart, {
    root: 'cart',
    order: ['lines', 'stock'],
    fields: { _id: { ...id, name: 'id' }, lines: { item: 'line' } },
  });
  defineXml(cart.lines[0].constructor, { fields: { sku: id } });
  await assertEverywhere(
    cart,
    `<cart id="${_id}"><lines><line sku="M8"><price>19.90</price></line></lines><stock><north>2</north></stock><photo>aGk=</photo></cart>`,
  );
});

test('MikroORM: a hidden property, a collection and a reference', async (t) => {
  class Author {
    books = new Collection(this);
  }
  class Book {}
  const key = { type: 'number', primary: true };
  const entities = [
    new MikroSchema({
      class: Author,
      properties: {
        id: key,
        hash: { type: 'string', hidden: true },
        books: { kind: '1:m', entity: 'Book', mappedBy: 'author' },
      },
    }),
    new MikroSchema({
      class: Book,
      properties: { id: key, author: { kind: 'm:1', entity: 'Author', ref: true } },
    }),
  ];
  const orm = await MikroORM.init({ dbName: ':memory:', entities });
  t.after(() => orm.close());
  await orm.schema.createSchema();
  const writer = orm.em.fork();
  writer.create(Author, { id: 1, hash: 'x', books: [{ id: 2 }] });
  await writer.flush();
  defineXml(Author, { root: 'author', fields: { id, books: { item: 'book' } } });
  defineXml(Book, { root: 'book', fields: { id } });

  const author = await orm.em.fork().findOneOrFail(Author, 1, { populate: ['books'] });
  await assertEverywhere(
    author,
    '<author id="1"><books><book id="2"><author>1</author></book></books></author>',
  );
  const book = await orm.em.fork().findOneOrFail(Book, 2, { populate: ['author'] });
  await assertEverywhere(book, '<book id="2"><author id="1"/></book>');
  // As a minifier does.
  Object.defineProperty(book.author.constructor, 'name', { value: 'e' });
  await assertEverywhere(book, '<book id="2"><author id="1"/></book>');
});

test('TypeORM: a lazy relation that toJSON names starts no query, with the database down', async (t) => {
  class Writer {}
  class Post {}
  const columns = { id: { type: 'integer', primary: true } };
  const relations = { author: { type: 'many-to-one', target: 'Writer', lazy: true } };
  const entities = [
    new EntitySchema({ name: 'Writer', target: Writer, columns }),
    new EntitySchema({ name: 'Post', target: Post, columns, relations }),
  ];
  const database = await new DataSource({
    type: 'sqljs',
    entities,
    synchronize: true,
  }).initialize();
  await database.getRepository(Post).save([{ id: 1 }, { id: 2 }]);
  const posts = await database.getRepository(Post).find();
  await database.destroy();
  const loads = t.mock.method(database.relationLoader, 'load');

  for (const [author, xml] of [
    [7, '7'],
    [{ id: 7 }, '<id>7</id>'],
  ]) {
    Post.prototype.toJSON = () => ({ author });
    const expected = `<r>${`<item><author>${xml}</author></item>`.repeat(2)}</r>`;
    await assertEverywhere(posts, expected, { resolvers: [resolver(Date, Number)] });
  }
  assert.equal(loads.mock.callCount(), 0);
});

test('any other getter that gives a promise is read once, and one that throws does no harm', async () => {
  let queries = 0;
  const query = async () => assert.fail(`query ${++queries}`);
  class Post {
    get author() {
      return query();
    }
    get editor() {
      throw new Error('Not loaded');
    }
    toJSON() {
      return { author: { id: 7 }, editor: {} };
    }
  }
  const item = '<item><author><id>7</id></author><editor/></item>';
  await assertEverywhere([new Post(), new Post()], `<r>${item}${item}</r>`);
  assert.equal(queries, 1);
});
