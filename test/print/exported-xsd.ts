import { writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { fromXsd } from 'xml-responses/xsd';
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
  return fromXsd(file, { root: parse(xml).name.replace(/.*:/, '') });
}
