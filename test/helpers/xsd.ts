// Small schemas from parts, and libxml2's verdict on a document.
import assert from 'node:assert/strict';
import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { scratchFolder } from './project';

export const XS = 'xmlns:xs="http://www.w3.org/2001/XMLSchema"';
export const OURS = 'targetNamespace="urn:t" xmlns="urn:t" elementFormDefault="qualified"';
export const schema = (body, head = '') => `<xs:schema ${XS} ${head}>\n${body}</xs:schema>`;
export const el = (name, type = 'xs:string', more = '') =>
  `<xs:element name="${name}" type="${type}" ${more}/>`;
export const attr = (name, type = 'xs:string', more = '') =>
  `<xs:attribute name="${name}" type="${type}" ${more}/>`;
export const seq = (body, more = '') => `<xs:sequence ${more}>${body}</xs:sequence>`;
export const choice = (body, more = '') => `<xs:choice ${more}>${body}</xs:choice>`;
export const type = (name, body, more = '') =>
  `<xs:complexType name="${name}" ${more}>${body}</xs:complexType>`;
export const derived = (content, how, base, body) =>
  `<xs:${content}Content><xs:${how} base="${base}">${body}</xs:${how}></xs:${content}Content>`;
export const simple = (name, body) => `<xs:simpleType name="${name}">${body}</xs:simpleType>`;
export const root = (body, more = '') =>
  `<xs:element name="r"><xs:complexType ${more}>${body}</xs:complexType></xs:element>`;
export const [MAYBE, MANY] = ['minOccurs="0"', 'minOccurs="0" maxOccurs="unbounded"'];

/** Writes the files, of which the first is the main one, and returns their paths. */
export function save(t, files) {
  const folder = scratchFolder(t);
  return Object.entries(typeof files === 'string' ? { 'main.xsd': files } : files).map(
    ([name, text]) => {
      mkdirSync(dirname(join(folder, name)), { recursive: true });
      writeFileSync(join(folder, name), text);
      return join(folder, name);
    },
  );
}

/** libxml2's complaints about each document. Throws if it cannot compile the files. */
export async function problemsOf(documents, files) {
  const libxml2 = await import('libxml2-wasm');
  const all = Object.entries(typeof files === 'string' ? { 'main.xsd': files } : files);
  const buffers = Object.fromEntries(all.map(([name, text]) => [name, Buffer.from(text)]));
  libxml2.xmlRegisterInputProvider(new libxml2.XmlBufferInputProvider(buffers));
  const main = libxml2.XmlDocument.fromBuffer(Buffer.from(all[0][1]), { url: all[0][0] });
  let validator;
  try {
    validator = libxml2.XsdValidator.fromDoc(main);
    return documents.map((xml) => {
      const document = libxml2.XmlDocument.fromString(xml);
      try {
        validator.validate(document);
        return [];
      } catch (error) {
        return error.details.map(({ message }) => message);
      } finally {
        document.dispose();
      }
    });
  } finally {
    validator?.dispose();
    main.dispose();
    libxml2.xmlCleanupInputProvider();
  }
}

export async function assertValid(xml, files) {
  assert.deepEqual(await problemsOf([xml], files), [[]], xml);
}
