// UBL's invoice: the time to load it, and to convert by it against a mapping written by hand.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { SaxesParser } from 'saxes';
import { fromXml, toXml, toXmlBuffer, type XmlField, type XmlOptions } from 'xml-responses';
import { fromXsd } from 'xml-responses/xsd';
import { printTable, race } from './measure.js';

const UBL = 'urn:oasis:names:specification:ubl:schema:xsd:';

function measured(name: string, unit: string): XmlField {
  return { name, fields: { [unit]: { as: 'attribute' }, value: { as: 'text', type: 'decimal' } } };
}

function texts(name: string): XmlField {
  return { name, fields: { value: { as: 'text', type: 'string' } } };
}

const LINE = {
  ID: texts('cbc:ID'),
  InvoicedQuantity: measured('cbc:InvoicedQuantity', 'unitCode'),
  LineExtensionAmount: measured('cbc:LineExtensionAmount', 'currencyID'),
  Item: { name: 'cac:Item', fields: { Name: texts('cbc:Name') } },
};

const BY_HAND: XmlOptions = {
  root: 'Invoice',
  xmlns: {
    '': `${UBL}Invoice-2`,
    cac: `${UBL}CommonAggregateComponents-2`,
    cbc: `${UBL}CommonBasicComponents-2`,
  },
  order: ['ID', 'IssueDate', 'InvoiceLine'],
  fields: {
    ID: texts('cbc:ID'),
    IssueDate: { name: 'cbc:IssueDate', type: 'date' },
    InvoiceLine: {
      name: 'cac:InvoiceLine',
      wrapped: false,
      order: Object.keys(LINE),
      fields: LINE,
    },
  },
  format: 'none',
};

const INVOICE = {
  ID: { value: 'R-1' },
  IssueDate: '2026-03-02',
  InvoiceLine: Array.from({ length: 1000 }, (_, index) => ({
    ID: { value: String(index) },
    InvoicedQuantity: { unitCode: 'C62', value: 1 + (index % 7) },
    LineExtensionAmount: { currencyID: 'EUR', value: (199 + index) / 100 },
    Item: { Name: { value: `Bolt M${index % 12}` } },
  })),
};

/** @param file UBL-Invoice-2.1.xsd, with the folder `common` beside its own. */
export function benchXsd(file: string | undefined): void {
  if (file === undefined) {
    console.log('For the figures of fromXsd, give --ubl.\n');
    return;
  }
  const common = join(dirname(file), '../common');
  const files = [file, ...readdirSync(common).map((name) => join(common, name))];
  const load = (): XmlOptions => fromXsd(file, { root: 'Invoice' });
  const byXsd: XmlOptions = { ...load(), format: 'none' };
  const xml = toXmlBuffer(INVOICE, byXsd);
  const content = (options: XmlOptions): string =>
    toXml(INVOICE, options).replace(/<Invoice [^>]*>/, '');
  assert.equal(content(byXsd), content(BY_HAND));
  for (const options of [byXsd, BY_HAND]) assert.deepEqual(fromXml(xml, options), INVOICE);

  const ratio = (ours: () => unknown, theirs: () => unknown): number => {
    const times = race({ ours, theirs });
    return times.ours / times.theirs;
  };
  const parseAll = (): unknown =>
    files.map((it) => new SaxesParser().write(readFileSync(it, 'utf8')).close());
  console.log('fromXsd, as a multiple of the time:\n');
  printTable(
    ['Work', 'Against', 'Ratio'],
    [
      [`Loading ${files.length} files`, 'saxes alone', ratio(load, parseAll)],
      [
        'Writing 1,000 lines',
        'a mapping by hand',
        ratio(
          () => toXmlBuffer(INVOICE, byXsd),
          () => toXmlBuffer(INVOICE, BY_HAND),
        ),
      ],
      [
        'Reading them',
        'a mapping by hand',
        ratio(
          () => fromXml(xml, byXsd),
          () => fromXml(xml, BY_HAND),
        ),
      ],
    ],
  );
}
