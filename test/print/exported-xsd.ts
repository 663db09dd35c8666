import assert from 'node:assert/strict';
import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { toXml } from 'xml-responses';
import { fromXsd, toXsd } from 'xml-responses/xsd';
import { parse } from '../helpers/xml';

/** Returns a function that gives what libxml2 finds wrong with each document. It throws for a faulty XSD. */
export async function libxml2() {
  const { XmlDocument, XsdValidator } = await import('libxml2-wasm');
  return (xsd, ...documents) => {
    const schema = XmlDocument.fromString(xsd);
    const validator = XsdValidator.fromDoc(schema);
    const problems = documents.flatMap((xml) => {
      const document = XmlDocument.fromString(xml);
      try {
        validator.validate(document);
        return [];
      } catch (error) {
        return [error.message];
      } finally {
        document.dispose();
      }
    });
    validator.dispose();
    schema.dispose();
    return problems;
  };
}

/** The options of a partner who has loaded `xsd`, for documents with the root of `xml`. */
export function loaded(folder, xsd, xml) {
  const file = join(folder, 'exported.xsd');
  writeFileSync(file, xsd);
  const lossless = xsd.includes('mixed="true"');
  return fromXsd(file, { root: parse(xml).name.replace(/.*:/, ''), lossless });
}

/** Requires that each value is written as a valid document, and that each wrong document is invalid. */
export async function check(options, values, wrong = []) {
  const problemsOf = await libxml2();
  const xsd = toXsd(options);
  assert.deepEqual(problemsOf(xsd, ...values.map((it) => toXml(it, options))), [], xsd);
  assert.deepEqual(
    wrong.filter((xml) => problemsOf(xsd, xml).length === 0),
    [],
    xsd,
  );
  return xsd;
}

export const refuses = (options, message) =>
  assert.throws(() => toXsd(options), { name: 'TypeError', message });
