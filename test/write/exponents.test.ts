import assert from 'node:assert/strict';
import { test } from 'node:test';
import { compact } from '../helpers/xml';

test('an exponent goes with the type decimal', () => {
  assert.equal(compact({ a: 5e-7 }), '<r><a>5e-7</a></r>');
  assert.equal(
    compact({ a: 5e-7 }, { fields: { a: { type: 'decimal' } } }),
    '<r><a>0.0000005</a></r>',
  );
});
