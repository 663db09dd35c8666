// Finds the files that schemas include and import. Only local files are read.
import { realpathSync, statSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { XML_URI } from '../../xml/namespaces.js';
import {
  Inexpressible,
  readSchema,
  type SchemaDocument,
  type SchemaNode,
  XSD_URI,
} from './documents.js';

/** These change the meaning of other declarations, so no part of the schema could be trusted. */
const UNSUPPORTED = ['redefine', 'override', 'defaultOpenContent'];

/** A scheme of two letters or more, or a network share. One letter is a drive. */
const REMOTE = /^(?!file:\/\/\/)(?:[a-z][a-z\d+.-]+:|[\\/]{2})/i;

export function loadSchemas(files: readonly string[]): SchemaDocument[] {
  const documents: SchemaDocument[] = [];
  const seen = new Set<string>();
  const load = (file: string, includer: string): void => {
    const path = realpathSync(file);
    if (seen.has(`${path} ${includer}`) || seen.has(path)) return;
    const document = readSchema(file, includer);
    // A file with no namespace is read again for each namespace that includes it.
    seen.add(document.root.attributes.targetNamespace === undefined ? `${path} ${includer}` : path);
    documents.push(document);
  };

  for (const file of files) {
    if (REMOTE.test(file)) {
      throw new TypeError(`fromXsd reads local files only; save ${file} and give its path`);
    }
    if (!isFile(file)) {
      throw new TypeError(`fromXsd found no file at ${resolve(file)}; give the path of the schema`);
    }
    load(file, '');
  }
  const unmet: SchemaNode[] = [];
  for (const { root, namespace } of documents) {
    requireSupport(root);
    for (const link of root.children.filter(
      ({ kind }) => kind === 'include' || kind === 'import',
    )) {
      const file = fileOf(link, files, documents);
      if (file === undefined) unmet.push(link);
      else load(file, link.kind === 'include' ? namespace : '');
    }
  }
  for (const link of unmet) requireMet(link, documents);
  return documents;
}

function requireSupport(root: SchemaNode): void {
  const node = root.child(...UNSUPPORTED);
  if (node !== undefined) throw new Inexpressible(node, `xs:${node.kind} is not supported`);
  if (root.attributes.defaultAttributes !== undefined) {
    throw new Inexpressible(root, 'defaultAttributes is not supported');
  }
}

function fileOf(
  link: SchemaNode,
  given: readonly string[],
  documents: readonly SchemaDocument[],
): string | undefined {
  const location = link.attributes.schemaLocation?.trim();
  if (location === undefined) return undefined;
  const paths = REMOTE.test(location) ? [] : [location, unescaped(location)];
  const found = paths.map((it) => resolve(dirname(link.document.file), it)).find(isFile);
  if (found !== undefined || link.kind === 'import') return found;
  const loaded = documents.map(({ file }) => file);
  return given.find((file) => basename(file) === basename(location) && loaded.includes(file));
}

function unescaped(location: string): string {
  try {
    return location.startsWith('file:')
      ? fileURLToPath(location)
      : decodeURI(location.replaceAll('\\', '/'));
  } catch {
    return location;
  }
}

function isFile(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isFile() === true;
}

/** An import is met by any file that has its namespace. One with no location asks for none. */
function requireMet(link: SchemaNode, documents: readonly SchemaDocument[]): void {
  const { namespace = '', schemaLocation } = link.attributes;
  const isKnown =
    [XML_URI, XSD_URI].includes(namespace) || documents.some((it) => it.namespace === namespace);
  if (link.kind === 'import' && (isKnown || schemaLocation === undefined)) return;
  const what =
    link.kind === 'import' ? `the schema of ${namespace || 'no namespace'}` : 'that schema';
  throw new TypeError(
    `${link.place} ${link.kind}s ${String(schemaLocation)}, which is no local file, and nothing is fetched. ` +
      `Save ${what}, and add its path to the files given to fromXsd`,
  );
}
