import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { test } from 'node:test';
import fc from 'fast-check';
import { fromXml, XmlError } from 'xml-responses';
import { fromXsd, toTypeScript } from 'xml-responses/xsd';
import { compile, scratchFolder } from '../helpers/project';
import { problemsOf, save } from '../helpers/xsd';
import { randomDocument, randomSchema } from '../schemas/xsd/random-schemas';

const RUNS = { seed: 1, numRuns: 80 };

/** The types do not show an xsi:type on an element of text, as the manual says. */
const TYPED_TEXT = / xsi:type="(xs:short|(t:)?Count)"( u="8")?/g;

/** Nothing, for a document that only `lossless` can read. */
function dataOf(xml, options, lossless) {
  try {
    return [fromXml(xml, options)];
  } catch (error) {
    if (lossless || !(error instanceof XmlError)) throw error;
    return [];
  }
}

test("the data of a random schema's valid documents fits its types", async (t) => {
  const [file] = save(t, '');
  const files = {};
  let count = 0;
  for (const [index, generate] of fc.sample(fc.gen(), RUNS).entries()) {
    const pick = (...choices) => choices[generate(() => fc.noBias(fc.nat(choices.length - 1)))];
    const model = randomSchema(pick);
    const documents = Array.from({ length: 6 }, () =>
      randomDocument(model, pick).replace(TYPED_TEXT, ''),
    );
    // libxml2 refuses a schema in which a child could stand at two places.
    const problems = await problemsOf(documents, model.text).catch(() => []);
    const valid = documents.filter((_, at) => problems[at]?.length === 0);
    if (valid.length === 0) continue;

    writeFileSync(file, model.text);
    for (const lossless of [false, true]) {
      const options = fromXsd(file, { root: 'r', lossless });
      const data = valid.flatMap((xml) => dataOf(xml, options, lossless));
      const values = data.map((it, at) => `export const value${at}: r = ${JSON.stringify(it)};\n`);
      files[`${index}-${lossless}.ts`] = toTypeScript(options) + values.join('');
      count += data.length;
    }
  }
  assert.ok(count > RUNS.numRuns, `only ${count} documents were read`);
  await compile(scratchFolder(t), files, { types: [], lib: ['ES2022'] });
});
