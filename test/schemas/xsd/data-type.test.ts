import { test } from 'node:test';
import { compile, scratchFolder } from '../../helpers/project';

// A line that must not compile is marked, and tsc fails if it does compile.
const PROGRAM = `
import express from 'express';
import { fromXml, toXml, xmlBody, xmlResponses, xmlRoot, type XmlOptions } from 'xml-responses';
import { fromXsd } from 'xml-responses/xsd';

interface Order { Id: number; Note?: string }
const order = fromXsd<Order>('order.xsd', { root: 'Order' });

export const id: number = fromXml('', order).Id;
export const deep: number = fromXml('', { ...order, maxDepth: 9 }).Id;
// @ts-expect-error no such key
fromXml('', order).ID;
// @ts-expect-error afterRead decides what is returned
fromXml('', { ...order, afterRead: () => 1 }).Id;
// @ts-expect-error with no type given, the data is unknown
export const guessed: Order = fromXml('', fromXsd('order.xsd', { root: 'Order' }));

const good = { ...order, beforeWrite: (row: { id: number }) => ({ Id: row.id }) };
const bad = { ...order, beforeWrite: (row: { id: number }) => ({ ID: row.id }) };
toXml({ id: 1 }, good);
express().use(xmlBody(good), xmlResponses(good), xmlRoot('Order', good), (_req, res) => res.xml({}, good));
// @ts-expect-error beforeWrite must return an Order
toXml({ id: 1 }, bad);
// @ts-expect-error the same
xmlResponses(bad);

xmlBody({ ...order, afterRead: (data) => data.Id.toFixed() });
fromXml('', { ...order, afterRead: (data) => data.Id.toFixed() });
// @ts-expect-error afterRead gets an Order
xmlBody({ ...order, afterRead: (data) => data.ID });
toXml([], { ...order, items: order.fields.Note });

export const untyped: XmlOptions = bad;
export const changed = { ...order, fields: { Line: { fields: { Note: { cdata: true } } } } };
toXml({}, changed);
`;

test('fromXsd<T> types what is read, and what beforeWrite returns', (t) =>
  compile(scratchFolder(t), { 'program.ts': PROGRAM }, { declaration: true }).then(
    () => undefined,
  ));
