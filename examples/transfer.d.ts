export interface Transfer {
  id?: number;
  Due: string;
  Creditor: Account;
  Amount: Money;
  Note?: string[];
}

export interface Account {
  IBAN: string;
  xsiType?: 'Account';
}

export interface Money {
  currency: string;
  value: number | string;
  xsiType?: 'Money';
}
