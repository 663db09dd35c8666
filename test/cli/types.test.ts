import assert from 'node:assert/strict';
import { spawnSync } from 'node:child_process';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { test } from 'node:test';
import { fromXsd, toTypeScript } from 'xml-responses/xsd';
import { ROOT, scratchFolder } from '../helpers/project';

const TRANSFER = join(ROOT, 'examples/transfer.xsd');

function run(...args) {
  const command = [join(ROOT, 'dist/cli/index.js'), ...args];
  const { status, stdout, stderr } = spawnSync(process.execPath, command, { encoding: 'utf8' });
  return { status, stdout, stderr };
}

function assertPrints(args, files, options) {
  const { status, stdout, stderr } = run('types', ...args);
  assert.deepEqual([status, stderr], [0, '']);
  assert.equal(stdout.replace(/^\/\/ Generated .*\n\n/, ''), toTypeScript(fromXsd(files, options)));
}

test('types prints what toTypeScript returns', () => {
  assertPrints([TRANSFER, '--root', 'Transfer'], TRANSFER, { root: 'Transfer' });
  assertPrints(['--root=Sum', '--type', 'Money', TRANSFER], TRANSFER, {
    root: 'Sum',
    type: 'Money',
  });
});

test('a type that no file has is never, with the reason and a warning', (t) => {
  const file = join(scratchFolder(t), 'r.xsd');
  const content = '<xs:sequence><xs:element name="a" type="Missing" minOccurs="0"/></xs:sequence>';
  writeFileSync(
    file,
    `<xs:schema xmlns:xs="http://www.w3.org/2001/XMLSchema"><xs:element name="r"><xs:complexType>${content}</xs:complexType></xs:element></xs:schema>`,
  );
  const { status, stdout, stderr } = run('types', file, '--root', 'r');
  assert.equal(status, 0);
  assert.match(stdout, /Cannot be read or written: The type Missing .*\n {2}a\?: never;/);
  assert.match(
    stderr,
    /^xml-responses: warning: a key has the type never\. The type Missing .*\n$/,
  );
});

test('--help shows the usage', () => {
  const { status, stdout } = run('types', '--help');
  assert.equal(status, 0);
  assert.match(stdout, /^Usage: xml-responses types FILE\.\.\. --root NAME/);
});

test('a wrong call gets one line and exit code 2', (t) => {
  const folder = scratchFolder(t);
  writeFileSync(join(folder, 'cut.xsd'), '<schema>\n<a>');
  const calls = [
    [[], /Give a command/],
    [['tpyes', TRANSFER], /Unknown command 'tpyes'/],
    [['types', '--root', 'a'], /Give the path of the XSD/],
    [['types', TRANSFER], /with --root/],
    [['types', TRANSFER, '--root'], /'--root <value>' argument missing/],
    [['types', TRANSFER, '--root', '--lossless'], /'--root' argument is ambiguous/],
    [['types', TRANSFER, '--rot', 'a'], /Unknown option '--rot'\. See/],
    [['types', TRANSFER, '--root', 'Order'], /: --root must be .*Transfer.*'Order'.* --type/],
    [['types', join(folder, 'none.xsd'), '--root', 'a'], /none\.xsd/],
    [['types', join(folder, 'cut.xsd'), '--root', 'a'], /cut\.xsd/],
    [['types', folder, '--root', 'a'], /no file/],
  ];
  for (const [args, message] of calls) {
    const { status, stdout, stderr } = run(...args);
    assert.deepEqual([status, stdout], [2, ''], stderr);
    assert.match(stderr, /^xml-responses: .*\n$/);
    assert.match(stderr, message);
  }
});
