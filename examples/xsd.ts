// A bank's format, from its XSD, in both directions. The handlers know only the API's own JSON.
import { join } from 'node:path';
import express from 'express';
import { xmlBody, xmlResponses } from 'xml-responses';
import { fromXsd } from 'xml-responses/xsd';
import { listen } from './listen.js';

interface Transfer {
  id?: number;
  due: string;
  iban: string;
  amount: number;
  currency: string;
  notes: string[];
}

interface BankTransfer {
  id?: number;
  Due?: string;
  Creditor?: { IBAN: string };
  Amount?: { value: number; currency: string };
  Note?: string[];
}

const bankXml = {
  ...fromXsd(join(__dirname, 'transfer.xsd'), { root: 'Transfer' }),
  beforeWrite: ({ id, due, iban, amount, currency, notes }: Transfer): BankTransfer => ({
    id,
    Amount: { value: amount, currency },
    Creditor: { IBAN: iban },
    Due: due,
    Note: notes,
  }),
  // Nothing has validated the document, so any part may be missing.
  afterRead: ({ Due, Creditor, Amount, Note = [] }: BankTransfer): Partial<Transfer> => ({
    due: Due,
    iban: Creditor?.IBAN,
    amount: Amount?.value,
    currency: Amount?.currency,
    notes: Note,
  }),
};

const transfers: Transfer[] = [
  {
    id: 1,
    due: '2026-03-02T09:00:00Z',
    iban: 'DE02120300000000202051',
    amount: 25.2,
    currency: 'EUR',
    notes: ['Invoice 007'],
  },
];

const app = express();
app.use('/transfers', xmlResponses(bankXml), express.json(), xmlBody(bankXml));

app.get('/transfers/:id', (req, res) => {
  const transfer = transfers.find(({ id }) => String(id) === req.params.id);
  if (transfer === undefined) res.status(404).json({ message: 'No such transfer' });
  else res.json(transfer);
});

app.post('/transfers', (req, res) => {
  const transfer = { ...(req.body as Transfer), id: transfers.length + 1 };
  transfers.push(transfer);
  res.status(201).json(transfer);
});

listen(app, ['/transfers/1'], {
  '/transfers':
    '<Transfer xmlns="urn:example:bank"><Due>2026-04-01</Due><Creditor><IBAN>NL91ABNA0417164300</IBAN></Creditor>' +
    '<Amount currency="EUR">9.50</Amount></Transfer>',
});
