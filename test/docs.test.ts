import assert from 'node:assert/strict';
import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync, mkdirSync, readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { createServer } from 'node:net';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { setTimeout as sleep } from 'node:timers/promises';
import * as main from 'xml-responses';
import * as builder from 'xml-responses/builder';
import * as dom from 'xml-responses/dom';
import * as forFastify from 'xml-responses/fastify';
import * as forNest from 'xml-responses/nestjs';
import * as xsd from 'xml-responses/xsd';
import manifest from '../package.json';
import { fetchFrom } from './helpers/http';
import { compile, node, ROOT, scratchFolder } from './helpers/project';

const PAGES = ['README.md', ...readdirSync(join(ROOT, 'docs')).map((name) => `docs/${name}`)];
const read = (page) => readFileSync(join(ROOT, page), 'utf8');

/**
 * Each block, with the block after it, which shows what it prints or answers.
 * `DOCS=docs/xsd.md,README.md` takes only the blocks of those pages.
 */
const BLOCKS = (process.env.DOCS?.split(',') ?? PAGES).flatMap((page) => {
  const blocks = [...read(page).matchAll(/^```(\w+)\n([^]*?)^```$/gm)];
  return blocks.map(([, language, code], index) => {
    const [, kind, expected] = blocks[index + 1] ?? [];
    return { name: `${page}, block ${index + 1}`, language, code, kind, expected };
  });
});

/** A sample that starts with a file name in a comment is a test, or a module for others to import. */
const SAMPLES = BLOCKS.filter(({ language }) => ['js', 'ts'].includes(language)).map(
  (sample, index) => ({
    ...sample,
    file: /^\/\/ (\S+\.ts)\n/.exec(sample.code)?.[1] ?? `${index}.mts`,
  }),
);

/** The commands that generate types for samples to import. A `text` block after one shows them. */
const COMMANDS = BLOCKS.flatMap((block) => {
  const [, args, file] = /^npx xml-responses (.*) > (\S+)\n$/.exec(block.code) ?? [];
  return file === undefined ? [] : [{ ...block, args: args.split(' '), file }];
});

/** The files that samples read. Each is a block that starts with its name in a comment. */
const DATA_FILES = PAGES.flatMap((page) => [
  ...read(page).matchAll(/^```xml\n<!-- (\S+) -->\n([^]*?)^```$/gm),
]);

async function freePort() {
  const server = createServer().listen(0, '127.0.0.1');
  await once(server, 'listening');
  const { port } = server.address();
  await once(server.close(), 'close');
  return port;
}

/** Runs the curl lines of a transcript against a sample's server, and returns the new transcript. */
async function replay(t, file, transcript) {
  const port = await freePort();
  const env = { ...process.env, PORT: String(port) };
  const server = spawn(process.execPath, [file], {
    env,
    cwd: dirname(file),
    stdio: ['ignore', 'ignore', 'inherit'],
  });
  t.after(() => server.kill());
  while (server.exitCode === null && !(await fetchFrom(port).catch(() => false))) await sleep(50);

  let replayed = '';
  for (const [line, path] of transcript.matchAll(/^\$ curl .*:3000(\S+)$/gm)) {
    const headers = [...line.matchAll(/-H '(\S+): ([^']*)'/g)].map((it) => it.slice(1));
    const body = /-d '([^']*)'/.exec(line)?.[1];
    const options = { path, body, method: body === undefined ? 'GET' : 'POST' };
    const { text } = await fetchFrom(
      port,
      { accept: '*/*', ...Object.fromEntries(headers) },
      options,
    );
    replayed += `${line}\n${text}\n`;
  }
  return replayed;
}

test('the samples compile, and do what the docs show', async (t) => {
  const folder = scratchFolder(t);
  const cwd = join(folder, 'out');
  mkdirSync(cwd);
  for (const [, name, text] of DATA_FILES) writeFileSync(join(cwd, name), text, { flag: 'wx' });

  for (const { name, args, file, kind, expected } of COMMANDS) {
    const printed = await node([join(ROOT, manifest.bin['xml-responses']), ...args], { cwd });
    writeFileSync(join(folder, file), printed);
    if (kind === 'text') await t.test(name, () => assert.equal(printed, expected));
  }

  const sources = SAMPLES.map(({ file, code }) => [
    file,
    code.replace(/\b3000\b/, 'Number(process.env.PORT)'),
  ]);
  await compile(folder, Object.fromEntries(sources), {
    experimentalDecorators: true,
    emitDecoratorMetadata: true,
  });
  for (const { name, file, kind, expected } of SAMPLES) {
    const script = join(cwd, file.replace(/ts$/, 'js'));
    if (file.endsWith('.test.ts')) {
      // With our own environment, it would report to this test runner.
      const options = { cwd, env: { ...process.env, NODE_TEST_CONTEXT: undefined } };
      await t.test(name, async () =>
        assert.match(await node(['--test-reporter=tap', script], options), /^# pass [1-9]/m),
      );
    } else if (file.endsWith('.mts')) {
      await t.test(name, async (t) =>
        assert.equal(
          await (kind === 'console' ? replay(t, script, expected) : node([script], { cwd })),
          expected,
        ),
      );
    }
  }
});

test('the reference has every export and option', () => {
  const namesIn = (options, take = main.xmlResponses) => {
    try {
      take(options);
    } catch (error) {
      return error.message.split('it takes ')[1].split(', ');
    }
  };
  const options = [
    ...namesIn({ wrong: 1 }),
    ...namesIn({ items: { wrong: 1 } }),
    ...namesIn({ wrong: 1 }, main.xmlBody),
  ];
  const exported = [main, builder, dom, forFastify, forNest, xsd]
    .flatMap(Object.keys)
    .filter((name) => name !== 'default');
  const reference = read('docs/reference.md');
  assert.deepEqual(
    [...exported, ...options].filter((name) => !new RegExp(`\`@?${name}[\`(]`).test(reference)),
    [],
  );
});

test('every link leads to a file and a heading', () => {
  const slug = (heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, '')
      .replaceAll(' ', '-');
  const broken = PAGES.flatMap((page) =>
    [...read(page).matchAll(/\]\((?!https:)([^)#]*)(?:#([^)]+))?\)/g)]
      .filter(([, file, anchor]) => {
        const target = file === '' ? page : join(dirname(page), file);
        if (!existsSync(join(ROOT, target))) return true;
        return (
          anchor !== undefined &&
          ![...read(target).matchAll(/^#+ (.*)$/gm)].some(([, it]) => slug(it) === anchor)
        );
      })
      .map(([link]) => `${page} ${link}`),
  );
  assert.deepEqual(broken, []);
});
