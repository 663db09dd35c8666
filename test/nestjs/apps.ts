import { readFileSync } from 'node:fs';
import { test } from 'node:test';
import { pathToFileURL } from 'node:url';
import { fetchFrom } from '../helpers/http';
import { compile, scratchFolder } from '../helpers/project';

const fixture = (name) => readFileSync(`${__dirname}/../fixtures/${name}`, 'utf8');

/**
 * Compiles a fixture with tsc, which alone notes the types that Nest needs, and calls `run` for each
 * adapter. It gets the fixture's exports, and `start`, which serves the fixture's module `App`.
 */
export function onBothAdapters(name, run) {
  test(name, async (t) => {
    const files = { 'main.ts': fixture(name), 'nest-start.ts': fixture('nest-start.ts') };
    const options = { experimentalDecorators: true, emitDecoratorMetadata: true };
    const out = await compile(scratchFolder(t), files, options);
    const load = (file) => import(pathToFileURL(`${out}/${file}`).href);
    const { startApp } = await load('nest-start.js');
    const exported = await load('main.js');

    for (const adapter of ['express', 'fastify']) {
      const start = async (t, { module = exported.App, ...settings } = {}) => {
        const app = await startApp(module, adapter, settings);
        t.after(() => app.close());
        const { port } = app.getHttpServer().address();
        return {
          get: (path, headers?) => fetchFrom(port, headers, { path }),
          post: (path, body, headers = { 'content-type': 'application/xml' }) =>
            fetchFrom(port, headers, { path, body, method: 'POST' }),
        };
      };
      await t.test(`on ${adapter}`, (t) => run(t, { ...exported, start, adapter }));
    }
  });
}
