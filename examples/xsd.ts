// A bank's XSD as the whole contract: it gives the types, validates each XML request, and shapes both
// directions. The handlers know only the API's own JSON. The types in transfer.d.ts come from:
//   npx xml-responses types transfer.xsd --root Transfer > transfer.d.ts
import { join } from 'node:path';
import express, { type ErrorRequestHandler } from 'express';
import { xmlBody, XmlError, xmlResponses } from 'xml-responses';
import { fromXsd } from 'xml-responses/xsd';
import { listen } from './listen.js';
import type { Transfer as BankTransfer } from './transfer.js';

interface Transfer {
  id?: number;
  due: string;
  iban: string;
  amount: number;
  currency: string;
  notes: string[];
}

const bankXml = {
  ...fromXsd<BankTransfer>(join(__dirname, 'transfer.xsd'), { root: 'Transfer' }),
  beforeWrite: ({ id, due, iban, amount, currency, notes }: Transfer): BankTransfer => ({
    id,
    Amount: { value: amount, currency },
    Creditor: { IBAN: iban },
    Due: due,
    Note: notes,
  }),
  // The document has been validated, so each required part is there.
  afterRead: ({ Due, Creditor, Amount, Note = [] }: BankTransfer): Transfer => ({
    due: Due,
    iban: Creditor.IBAN,
    amount: Number(Amount.value),
    currency: Amount.currency,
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
app.use(
  '/transfers',
  xmlResponses(bankXml),
  express.json(),
  xmlBody({ ...bankXml, validate: true }),
);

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

const explainRefusal: ErrorRequestHandler = (error, _req, res, next) => {
  if (error instanceof XmlError && error.code === 'XML_INVALID_DOCUMENT') {
    res.status(400).json({ message: 'The transfer is not valid', problems: error.problems });
  } else next(error);
};
app.use(explainRefusal);

listen(app, ['/transfers/1'], {
  '/transfers':
    '<Transfer xmlns="urn:example:bank"><Due>2026-04-01</Due><Creditor><IBAN>NL91ABNA0417164300</IBAN></Creditor>' +
    '<Amount currency="EUR">9.50</Amount></Transfer>',
  '/transfers?invalid': '<Transfer xmlns="urn:example:bank"><Due>2026-04-01</Due></Transfer>',
});
