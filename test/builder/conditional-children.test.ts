import assert from 'node:assert/strict';
import { test } from 'node:test';
import { element, generate } from 'xml-responses/builder';

test('a condition among children ends in null, since false is text', () => {
  const isGift = false;
  assert.equal(generate(element('a', [isGift && element('b')])), '<a>false</a>');
  assert.equal(generate(element('a', [isGift ? element('b') : null])), '<a/>');
});
