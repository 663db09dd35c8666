import assert from 'node:assert/strict';
import {
  cpSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  rmSync,
  symlinkSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { test } from 'node:test';
import manifest from '../package.json';
import { compile, node, ROOT, scratchFolder } from './helpers/project';

/** A project outside this one, with the published files and only these other packages. */
function projectWith(t, packages) {
  const folder = mkdtempSync(join(tmpdir(), 'xml-responses-'));
  t.after(() => rmSync(folder, { recursive: true }));
  const modules = join(folder, 'node_modules');
  mkdirSync(join(modules, '@types'), { recursive: true });
  for (const file of ['package.json', ...manifest.files]) {
    cpSync(join(ROOT, file), join(modules, 'xml-responses', file), { recursive: true });
  }
  for (const name of [...Object.keys(manifest.dependencies), '@types/node', ...packages]) {
    symlinkSync(join(ROOT, 'node_modules', name), join(modules, name), 'junction');
  }
  return folder;
}

const EXPORTS = {
  'xml-responses':
    'XmlArray XmlAttribute XmlElement XmlError XmlIgnore XmlRootElement XmlText defineXml fromOpenApi fromXml fromXmlStream resolver toPartialXml toXml toXmlBuffer toXmlStream xmlBody xmlResponses xmlRoot',
  'xml-responses/fastify': 'xmlBody xmlResponses',
  'xml-responses/xsd': 'fromXsd toTypeScript toXsd validateXml',
  'xml-responses/builder':
    'cdata comment declaration doctype document element generate generateChunks instruction parse postwalk prewalk raw traverse',
  'xml-responses/dom': 'editDom fromDom toDom',
};

for (const [entry, names] of Object.entries(EXPORTS)) {
  test(`${entry} is one copy by import and require, with no framework installed`, async (t) => {
    const script = `
      const required = require('${entry}');
      import('${entry}').then((imported) => console.log(JSON.stringify({
        names: Object.keys(required).filter((name) => imported[name] === required[name]).sort().join(' '),
        loadsDom: Object.keys(require.cache).some((file) => file.includes('xmlbuilder2')),
      })));`;
    const seen = JSON.parse(await node(['-e', script], { cwd: projectWith(t, []) }));
    assert.deepEqual(seen, { names, loadsDom: entry.endsWith('/dom') });
  });
}

// npm refuses to install beside an optional peer that is out of range, used or not.
test('the peers that only some entries need keep no app from installing', () => {
  const { express, fastify, ...others } = manifest.peerDependencies;
  assert.deepEqual(others, {
    '@nestjs/common': '*',
    'class-transformer': '*',
    'libxml2-wasm': '*',
  });
  for (const name of Object.keys(others)) assert.ok(manifest.peerDependenciesMeta[name].optional);
});

test('a project with only Fastify compiles, without skipLibCheck, and runs', async (t) => {
  const source = `
    import fastify, { type FastifyContextConfig } from 'fastify';
    import { toPartialXml } from 'xml-responses';
    import { xmlResponses } from 'xml-responses/fastify';
    const app = fastify();
    await app.register(xmlResponses, { declaration: false });
    // @ts-expect-error config.xml is typed
    const wrong: FastifyContextConfig = { xml: 1 };
    app.get('/', { config: { xml: 'a' } }, (_request, reply) => reply.xmlRoot('b').xml([toPartialXml(1)]));
    console.log((await app.inject('/')).body);`;
  const out = await compile(
    projectWith(t, ['fastify']),
    { 'main.mts': source },
    { skipLibCheck: false },
  );
  assert.equal(await node([`${out}/main.mjs`]), '<b><item>1</item></b>\n');
});

test('a project with only Express compiles, without skipLibCheck, and runs', async (t) => {
  const source = `
    import express, { type Request } from 'express';
    import { fromXml, xmlBody, xmlResponses } from 'xml-responses';
    import { fromXsd } from 'xml-responses/xsd';
    const choose = (req: Request) => (req.path.endsWith('.xml') ? 'xml' : undefined);
    express().post('/:id', xmlBody(), xmlResponses({ choose }), (req, res) => res.sendRows([req.params.id]));
    console.log(fromXml('<a>b</a>'), typeof fromXsd);`;
  const project = projectWith(t, ['express', '@types/express']);
  const out = await compile(project, { 'main.mts': source }, { skipLibCheck: false });
  assert.equal(await node([`${out}/main.mjs`]), 'b function\n');
});

test('a library can export options that it has spread, with their declarations', async (t) => {
  const source = `
    import type { XmlBodyOptions, XmlResponseOptions } from 'xml-responses';
    import { fromXsd } from 'xml-responses/xsd';
    declare const shared: XmlBodyOptions & XmlResponseOptions;
    export const changed = { ...shared, maxDepth: 9 };
    export const partner = { ...fromXsd<{ id: number }>('a.xsd', { root: 'a' }), validate: true };`;
  const project = projectWith(t, []);
  await assert.doesNotReject(compile(project, { 'main.mts': source }, { declaration: true }));
});

test('an app that only writes loads no parser', async () => {
  const script = `
    const { fromXml, toXml, xmlResponses } = require('xml-responses');
    require('xml-responses/fastify');
    const loaded = () => ['saxes', 'body-parser'].filter((name) => Object.keys(require.cache).some((it) => it.includes(name)));
    xmlResponses({ schema: {} });
    const xml = toXml({});
    console.log(loaded(), fromXml(xml), loaded());`;
  assert.equal(await node(['-e', script]), "[]  [ 'saxes' ]\n");
});

test('the types accept what is right and refuse what is wrong', async (t) => {
  const source = readFileSync(`${__dirname}/fixtures/typed.ts`, 'utf8');
  await assert.doesNotReject(compile(scratchFolder(t), { 'main.ts': source }, { noEmit: true }));
});

test('no public type is any', () => {
  const files = readdirSync(join(ROOT, 'dist'), { recursive: true }).filter((it) =>
    it.endsWith('.d.ts'),
  );
  const codeOf = (file) =>
    readFileSync(join(ROOT, 'dist', file), 'utf8').replace(/\/\*[^]*?\*\//g, '');
  assert.ok(files.includes('index.d.ts'));
  assert.deepEqual(
    files.filter((file) => /\bany\b/.test(codeOf(file))),
    [],
  );
});
