import assert from 'node:assert/strict';
import { mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { describe, test } from 'node:test';
import { build } from 'esbuild';
import { XmlError } from 'xml-responses';
import { fromXsd, validateXml } from 'xml-responses/xsd';
import { node, scratchFolder } from '../helpers/project';
import { attr, el, MANY, OURS, root, save, schema, seq, simple, type, XS } from '../helpers/xsd';

const NUMBERS = schema(root(seq(el('n', 'xs:int', MANY))) + el('other'));
const numbers = (t) => fromXsd(save(t, NUMBERS), { root: 'r' });
const linesOf = async (xml, options) => (await validateXml(xml, options)).map(({ line }) => line);

test('gives each problem with its line, and none for a valid document', async (t) => {
  const options = numbers(t);
  assert.deepEqual(await validateXml('<r><n>1</n></r>', options), []);
  const problems = await validateXml('<r>\n<n>x</n>\n<m/></r>', options);
  assert.deepEqual(problems[0], {
    message: "Element 'n': 'x' is not a valid value of the atomic type 'xs:int'.",
    line: 2,
  });
  assert.deepEqual([problems.length, problems[1].line], [2, 3]);
  assert.deepEqual(await linesOf('\n\n<?xml version="1.0"?>\n<r><n/></r>', options), [4]);
  assert.deepEqual(await linesOf(`<r>${'\n'.repeat(70_000)}<n>x</n></r>`, options), [70_001]);
  assert.deepEqual(await linesOf('<r><n/></r>', { schema: options }), [1]);
  assert.deepEqual(await linesOf('<r><n/></r>', { ...options, validate: true, limit: 9 }), [1]);
});

test('another global element is not the root', async (t) => {
  const [{ message }] = await validateXml('<other/>', numbers(t));
  assert.equal(message, "The root is 'other', and must be 'r'.");
});

test('decodes as fromXml does', async (t) => {
  const options = fromXsd(save(t, schema(el('r', 'xs:string', 'fixed="é"'))), { root: 'r' });
  const declaring = (encoding) => `<?xml version="1.0" encoding="${encoding}"?><r>é</r>`;
  for (const document of [
    declaring('ISO-8859-1'),
    `\ufeff${declaring('UTF-16')}`,
    Buffer.from(declaring('windows-1252'), 'latin1'),
    Buffer.from(`\ufeff${declaring('UTF-16')}`, 'utf16le'),
    new TextEncoder().encode('<r>é</r>').buffer,
  ]) {
    assert.deepEqual(await validateXml(document, options), []);
  }
});

test('rejects what our parser refuses, and options with no XSD', async (t) => {
  const options = numbers(t);
  for (const xml of ['<r>', '', '<!DOCTYPE r [<!ENTITY a "1">]><r/>', `${'<r>'.repeat(99)}`]) {
    await assert.rejects(validateXml(xml, options), XmlError);
  }
  await assert.rejects(validateXml(1, options), /must be a string or bytes/);
  await assert.rejects(validateXml('<r/>', { root: 'r' }), /validateXml needs an XML Schema/);
});

describe('validates by what fromXsd has loaded', () => {
  const DIGIT = simple(
    'N',
    '<xs:restriction base="xs:int"><xs:maxInclusive value="9"/></xs:restriction>',
  );
  const inOther = (body) => schema(body, 'targetNamespace="urn:o"');
  const importing = (link) => schema(link + el('r', 'o:N'), 'xmlns:o="urn:o"');
  for (const [name, files, options = {}, start = '<r>'] of [
    [
      'an import by URL that is given as a file',
      {
        'main.xsd': importing(
          '<xs:import namespace="urn:o" schemaLocation="http://127.0.0.1:9/o.xsd"/>',
        ),
        'saved/é 100%.xsd': inOther(DIGIT),
      },
    ],
    [
      'one namespace in several files, of which one is a copy',
      {
        'main.xsd': importing('<xs:import namespace="urn:o"/>'),
        'a.xsd': inOther(el('unused')),
        'b.xsd': inOther(DIGIT),
        'copy.xsd': inOther(DIGIT),
      },
    ],
    [
      'includes in a circle, and a missing import that is not used',
      {
        'main.xsd': schema(
          `<xs:include schemaLocation="a.xsd"/><xs:import namespace="urn:o" schemaLocation="none.xsd"/>${el('r', 'N')}`,
        ),
        'a.xsd': schema(`<xs:include schemaLocation="main.xsd"/>${DIGIT}`),
      },
    ],
    [
      'a redefine of a file with no namespace',
      {
        'main.xsd': schema(
          `<xs:redefine schemaLocation="a.xsd">${DIGIT.replace('xs:int', 'N')}</xs:redefine>${el('r', 'N')}`,
          OURS,
        ),
        'a.xsd': schema(simple('N', '<xs:restriction base="xs:int"/>')),
      },
      {},
      '<r xmlns="urn:t">',
    ],
    [
      'a WSDL with two schemas and an entity',
      {
        'a.wsdl': `<!DOCTYPE definitions [<!ENTITY o "urn:o">]>
          <definitions xmlns="http://schemas.xmlsoap.org/wsdl/" ${XS} xmlns:o="&o;"><types>
          <xs:schema targetNamespace="urn:t">${el('r', 'o:N')}</xs:schema>
          <xs:schema targetNamespace="&o;">${DIGIT}</xs:schema></types></definitions>`,
      },
      {},
      '<r xmlns="urn:t">',
    ],
    ['a root that has only a type', schema(DIGIT, OURS), { type: 'N' }, '<r xmlns="urn:t">'],
    ['a type in place of an element of that name', schema(DIGIT + el('r')), { type: 'N' }],
    [
      'xml:lang with no file',
      schema(
        DIGIT +
          el('r', 'T') +
          type(
            'T',
            '<xs:simpleContent><xs:extension base="N"><xs:attribute ref="xml:lang"/></xs:extension></xs:simpleContent>',
          ),
      ),
      {},
      '<r xml:lang="en">',
    ],
  ]) {
    test(name, async (t) => {
      const loaded = fromXsd(save(t, files), { root: 'r', ...options });
      assert.deepEqual(await validateXml(`${start}9</r>`, loaded), []);
      assert.match((await validateXml(`${start}10</r>`, loaded))[0].message, /maxInclusive/);
    });
  }

  test('with its identity constraints', async (t) => {
    const unique =
      '<xs:unique name="u"><xs:selector xmlns:p="urn:t" xpath="p:a"/><xs:field xpath="@id"/></xs:unique>';
    const content = root(seq(el('a', 'A', MANY))).replace(/<\/xs:element>$/, `${unique}$&`);
    const options = fromXsd(save(t, schema(content + type('A', attr('id')), OURS)), { root: 'r' });
    assert.deepEqual(await linesOf('<r xmlns="urn:t"><a id="1"/>\n<a id="1"/></r>', options), [2]);
  });
});

test('a schema that does not compile is a TypeError with its file and line', async (t) => {
  const [main, part] = save(t, {
    'main.xsd': schema(`<xs:include schemaLocation="part.xsd"/>${el('r')}`),
    'part.xsd': schema(`<xs:annotation>\n</xs:annotation>\n${el('unused', 'Missing')}`),
  });
  const options = fromXsd(main, { root: 'r' });
  for (let count = 0; count < 2; count++) {
    await assert.rejects(
      validateXml('<r/>', options),
      (error) => error instanceof TypeError && error.message.endsWith(`(in ${part}, line 4)`),
    );
  }
});

test('an import that is missing is named, with what to do', async (t) => {
  const link = '<xs:import namespace="urn:o" schemaLocation="saved/o.xsd"/>';
  const files = save(t, schema(link + el('r') + el('unused', 'o:T'), 'xmlns:o="urn:o"'));
  await assert.rejects(
    validateXml('<r/>', fromXsd(files, { root: 'r' })),
    /the import o\.xsd is no local file.*Save the schema of urn:o, and add its path/,
  );
});

test("a document opens nothing, and the app's own use of libxml2 goes on", async (t) => {
  const libxml2 = await import('libxml2-wasm');
  const asked = [];
  libxml2.xmlCleanupInputProvider();
  libxml2.xmlRegisterInputProvider({ match: (name) => (asked.push(name), false) });
  t.after(() => libxml2.xmlCleanupInputProvider());
  const options = numbers(t);
  assert.deepEqual(await linesOf('<r><n/></r>', options), [1]);
  asked.length = 0;

  const hints =
    'xmlns:i="http://www.w3.org/2001/XMLSchema-instance" i:noNamespaceSchemaLocation="a.xsd" i:schemaLocation="urn:o o.xsd"';
  assert.deepEqual(await validateXml(`<!DOCTYPE r SYSTEM "r.dtd"><r ${hints}/>`, options), []);
  const include = '<include xmlns="http://www.w3.org/2001/XInclude" href="n.xml"/>';
  assert.deepEqual(await linesOf(`<r>${include}</r>`, options), [1]);
  assert.deepEqual(asked, []);

  const option = libxml2.ParseOption.XML_PARSE_DTDLOAD;
  libxml2.XmlDocument.fromString('<!DOCTYPE r SYSTEM "own.dtd"><r/>', { option }).dispose();
  assert.equal(asked[0], 'own.dtd');
});

describe('libxml2-wasm', () => {
  const program = (file) => `
    const options = fromXsd(${JSON.stringify(file)}, { root: 'r' });
    validateXml('<r><n/></r>', options).then((it) => console.log(it.length), (it) => console.log(it.message));`;

  test('is found from an ES module and from a bundle, and is named where it is missing', async (t) => {
    const folder = scratchFolder(t);
    const [entry, outfile] = [join(folder, 'app.mjs'), join(folder, 'bundle.cjs')];
    const imports = "import { fromXsd, validateXml } from 'xml-responses/xsd';";
    writeFileSync(entry, imports + program(save(t, NUMBERS)[0]));
    await build({ entryPoints: [entry], outfile, bundle: true, minify: true, platform: 'node' });
    assert.deepEqual([await node([entry]), await node([outfile])], ['1\n', '1\n']);

    const away = mkdtempSync(join(tmpdir(), 'xml-responses-'));
    t.after(() => rmSync(away, { recursive: true }));
    writeFileSync(join(away, 'bundle.cjs'), readFileSync(outfile));
    assert.match(await node([join(away, 'bundle.cjs')]), /run npm install libxml2-wasm/);
  });

  test('is not loaded by an app that does not validate', async (t) => {
    const script = `
      const { fromXsd, validateXml } = require('xml-responses/xsd');
      const options = fromXsd(${JSON.stringify(save(t, NUMBERS)[0])}, { root: 'r' });
      require('xml-responses').xmlBody(options);
      const compile = WebAssembly.instantiate;
      let count = 0;
      WebAssembly.instantiate = (...args) => (count++, compile(...args));
      process.once('beforeExit', async () => {
        const before = count;
        await validateXml('<r/>', options);
        console.log(before, count > 0);
      });`;
    assert.equal(await node(['-e', script]), '0 true\n');
  });
});
