// ESLint holds which folder may import from which. This covers the files inside a folder too.
import assert from 'node:assert/strict';
import { readdirSync, readFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { test } from 'node:test';
import { preProcessFile } from 'typescript';
import { ROOT } from './helpers/project';

const SOURCE = join(ROOT, 'src');

function importsOf(file) {
  return preProcessFile(readFileSync(join(SOURCE, file), 'utf8'))
    .importedFiles.filter(({ fileName }) => fileName.startsWith('.'))
    .map(({ fileName }) => join(dirname(file), fileName).replace(/\.js$/, '.ts'));
}

test('no source file imports itself by way of others, not even for a type', () => {
  const circles = [];
  const done = new Set();
  const visit = (file, path) => {
    if (path.includes(file)) circles.push([...path.slice(path.indexOf(file)), file].join(' → '));
    else if (!done.has(file)) for (const next of importsOf(file)) visit(next, [...path, file]);
    done.add(file);
  };
  const files = readdirSync(SOURCE, { recursive: true }).filter((name) => name.endsWith('.ts'));
  for (const file of files) visit(file, []);
  assert.ok(done.has('index.ts'));
  assert.deepEqual(circles, []);
});
