import assert from 'node:assert/strict';
import { execFileSync } from 'node:child_process';
import { test } from 'node:test';
import { defineXml, toXml } from 'xml-responses';
import { derived, el, MAYBE, save, schema, seq, type } from '../helpers/xsd';

const MOST_MIB = 12;

test('what data makes the writer keep is bounded', (t) => {
  const parts = seq(el('a', 'Part', MAYBE) + el('b', 'Part', MAYBE));
  const kit = type('Kit', derived('complex', 'extension', 'Part', parts));
  const [xsd] = save(t, schema(el('r', 'Part') + type('Part', '') + kit));
  const script = `${__dirname}/../fixtures/kept-memory.cjs`;
  const left = JSON.parse(execFileSync(process.execPath, ['--expose-gc', script, xsd]));
  t.diagnostic(JSON.stringify(left));
  for (const work of ['variants', 'nestedLists', 'longKeys', 'pausedStreams']) {
    assert.ok(left[work] < MOST_MIB, `${work} left ${left[work]} MiB`);
  }
});

test('item functions copy a value once, however deep it lies', () => {
  let reads = 0;
  class Folder {
    constructor(children) {
      this.children = children;
    }
  }
  defineXml(Folder, { fields: { children: { item: () => 'folder' } } });
  const file = {
    get text() {
      return `read ${++reads} times`;
    },
  };
  let top = file;
  for (let depth = 0; depth < 200; depth++) top = new Folder([top]);
  assert.match(toXml(top), /<text>read 2 times<\/text>/);
});

test('an item function that changes its copy changes nothing that is written', () => {
  const item = (copy) => void (copy.a = 'changed');
  const options = { format: 'none', declaration: false, item };
  assert.equal(toXml([{ a: 1 }], 'r', options), '<r><item><a>1</a></item></r>');
});
