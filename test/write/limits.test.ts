import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { test } from 'node:test';
import { fetchFrom, XML } from '../helpers/http';

test('in a 256 MB heap, a value without end fails and the server goes on', async (t) => {
  const execArgv = ['--max-old-space-size=256'];
  const server = fork(`${__dirname}/../fixtures/small-server.cjs`, { execArgv });
  t.after(() => server.kill());
  const [port] = await once(server, 'message');
  const get = async (name) => (await fetchFrom(port, XML, { path: `/${name}` })).text;

  for (const [name, code] of [
    ['deep', 'XML_TOO_DEEP'],
    ['cycle', 'XML_CYCLE'],
    ['doubling', 'XML_TOO_LARGE'],
  ]) {
    await t.test(name, async () => {
      assert.equal(await get(name), `<error>${code}</error>`);
      assert.equal(await get('fine'), '<response>fine</response>');
    });
  }
});

test('in a 256 MB heap, the largest bodies are read and the server goes on', async (t) => {
  const execArgv = ['--max-old-space-size=256'];
  const server = fork(`${__dirname}/../fixtures/small-server.cjs`, { execArgv });
  t.after(() => server.kill());
  const [port] = await once(server, 'message');
  const post = async (body) =>
    (await fetchFrom(port, { 'content-type': 'text/xml' }, { method: 'POST', body })).text;
  const many = (count, part) => Array.from({ length: count }, (_, index) => part(index)).join('');

  for (const [name, body, answer] of [
    ['too large', `<r>${' '.repeat(11 << 20)}</r>`, '413'],
    ['too deep', '<a>'.repeat(100_000), '"XML_TOO_DEEP"'],
    ['attributes', `<r${many(850_000, (index) => ` a${index}=""`)}/>`, '850000'],
    [
      'namespaces',
      `<r${many(380_000, (index) => ` xmlns:p${index}="u${index}"`)}><p1:a/></r>`,
      '1',
    ],
    ['names', `<r>${many(1_000_000, (index) => `<a${index}/>`)}</r>`, '1000000'],
    ['items', `<r>${'<item/>'.repeat(1_400_000)}</r>`, '1400000'],
  ]) {
    await t.test(name, async () => assert.equal(await post(body), answer));
  }
});
