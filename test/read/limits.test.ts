import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import { fromXml } from 'xml-responses';

test('keys that are numbers fit in a small heap', () => {
  const script = `
    const { fromXml } = require('xml-responses');
    const xml = '<r>' + '<a><entry key="1000"/></a>'.repeat(20000) + '</r>';
    const inner = { type: 'object', properties: { 1000: { type: 'string' } } };
    const typed = { lists: 'unwrapped', fields: { a: { wrapped: false } },
      schema: { type: 'object', properties: { a: { type: 'array', items: inner } } } };
    console.log(JSON.stringify([{}, typed].map((options) => fromXml(xml, options).a.at(-1))));`;
  const output = execFileSync(process.execPath, ['--max-old-space-size=48', '-e', script]);
  assert.deepEqual(JSON.parse(String(output)), [{ 1000: '' }, { 1000: '' }]);
});

test('keys that are numbers keep their values', () => {
  const keys = ['4294967294', '7', '0', '1x', ''];
  const entries = keys.map((key) => `<entry key="${key}">${key}</entry>`).join('');
  assert.deepEqual(fromXml(`<r>${entries}</r>`), Object.fromEntries(keys.map((it) => [it, it])));
});

test('a namespace URI may have 2,048 characters', () => {
  const withUri = (length) => `<r xmlns:p="${'u'.repeat(length)}"><a p:b="1"/></r>`;
  assert.deepEqual(fromXml(withUri(2048)), { a: { b: '1' } });
  assert.throws(() => fromXml(withUri(2049)), {
    code: 'XML_INVALID_NAME',
    message: /URI of 'xmlns:p' is longer than 2048/,
  });
});
