import assert from 'node:assert/strict';
import { fork } from 'node:child_process';
import { once } from 'node:events';
import { test } from 'node:test';
import { fetchFrom, XML } from './helpers/http';

test('in a 256 MB heap, a value without end fails and the server goes on', async (t) => {
  const execArgv = ['--max-old-space-size=256'];
  const server = fork(`${__dirname}/fixtures/small-server.cjs`, { execArgv });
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
