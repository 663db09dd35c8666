// tsx supplies a Symbol.metadata of its own, so decorators are tested as tsc compiles them.
import assert from 'node:assert/strict';
import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { compile, node, scratchFolder } from '../helpers/project';

const source = readFileSync(`${__dirname}/../fixtures/decorated.ts`, 'utf8');

for (const experimentalDecorators of [false, true]) {
  test(`experimentalDecorators: ${experimentalDecorators}`, async (t) => {
    const out = await compile(scratchFolder(t), { 'main.ts': source }, { experimentalDecorators });
    const { xml, json, failures } = JSON.parse(await node([`${out}/main.js`]));
    assert.deepEqual(xml, [
      '<bolt id="1" size="4"/>',
      '<nut id="1"><size>4</size></nut>',
      '<response id="1"><size>4</size></response>',
      '<bolt id="1" size="4"/>',
      '<post xmlns:dc="urn:dc" slug="s"><dc:creator>me</dc:creator><labels><label><![CDATA[a]]></label></labels><year>1970</year><mass unit="kg"><![CDATA[0]]></mass></post>',
    ]);
    assert.equal(json, '{"symbol":"kg","value":0}');
    const [bare, shared] = experimentalDecorators ? ['Bare', 'Shared'] : ['class', 'class'];
    assert.deepEqual(failures, [
      'TypeError: Twice.fields.b and fields.a are both the attribute a',
      "TypeError: Clash.fields.list has as: 'attribute', so it cannot have item",
      `TypeError: ${bare}.fields.both has two decorators that disagree on 'as'`,
      `TypeError: ${shared}.fields.count must be a public field or getter of the instance`,
    ]);
  });
}
