// Finds the files that schemas include and import. Only local files are read.
import { realpathSync, statSync } from 'node:fs';
import { basename, dirname, resolve } from 'node:path';
import { fileURLToPath } from 'node:url';
import { Inexpressible, readSchemas, type SchemaDocument, type SchemaNode } from './documents.js';

/** These change the meaning of other declarations, so no part of the schema could be trusted. */
const UNSUPPORTED = ['override', 'defaultOpenContent'];

/** A scheme of two letters or more, or a network share. One letter is a drive. */
const REMOTE = /^(?!file:\/\/\/)(?:[a-z][a-z\d+.-]+:|[\\/]{2})/i;

const LINKS = ['include', 'redefine', 'import'];

/** A missing import is no error here: `SchemaSet` names it once something from it is needed. */
export function loadSchemas(files: readonly string[]): SchemaDocument[] {
  const loader = new Loader();
  for (const file of files) {
    if (REMOTE.test(file)) {
      throw new TypeError(`fromXsd reads local files only; save ${file} and give its path`);
    }
    if (!isFile(file)) {
      throw new TypeError(`fromXsd found no file at ${resolve(file)}; give the path of the schema`);
    }
    loader.load(file, '');
  }
  // The list grows while it is walked.
  for (const { root, namespace } of loader.documents) {
    requireSupport(root);
    for (const link of root.children.filter(({ kind }) => LINKS.includes(kind))) {
      const location = link.attributes.schemaLocation?.trim() ?? '';
      const file = localFile(location, link.document.file);
      if (link.kind !== 'import') {
        link.target = loader.load(file ?? givenInstead(link, location, files), namespace);
      } else if (file !== undefined) {
        loader.load(file, '');
      }
    }
  }
  if (loader.documents.length > 0) return loader.documents;
  throw new TypeError(
    `${files.join(', ')} has no schema in its types. Save the schemas that it imports, and give fromXsd their paths`,
  );
}

class Loader {
  readonly documents: SchemaDocument[] = [];
  /** The first schema of each file that has been read. */
  private readonly loaded = new Map<string, SchemaDocument | undefined>();

  /** @param includer The namespace that the file takes if it has none of its own. */
  load(file: string, includer: string): SchemaDocument | undefined {
    const path = realpathSync(file);
    const adopted = `${path} ${includer}`;
    const known = [path, adopted].find((key) => this.loaded.has(key));
    if (known !== undefined) return this.loaded.get(known);

    const { documents, wsdlImports } = readSchemas(file, includer);
    const [first] = documents;
    // A file with no namespace is read again for each namespace that includes it.
    this.loaded.set(first?.root.attributes.targetNamespace === undefined ? adopted : path, first);
    this.documents.push(...documents);
    for (const location of wsdlImports) {
      const imported = localFile(location, file);
      if (imported !== undefined) this.load(imported, '');
    }
    return first;
  }
}

function requireSupport(root: SchemaNode): void {
  const node = root.child(...UNSUPPORTED);
  if (node !== undefined) throw new Inexpressible(node, `xs:${node.kind} is not supported`);
  if (root.attributes.defaultAttributes !== undefined) {
    throw new Inexpressible(root, 'defaultAttributes is not supported');
  }
}

function localFile(location: string, from: string): string | undefined {
  const paths = REMOTE.test(location) ? [] : [location, unescaped(location)];
  return paths.map((path) => resolve(dirname(from), path)).find(isFile);
}

/** For an `include` or a `redefine` whose file is not where it says: a given file of that name. */
function givenInstead(link: SchemaNode, location: string, given: readonly string[]): string {
  const file = given.find((path) => basename(path) === basename(location));
  if (file !== undefined) return file;
  throw new TypeError(
    `${link.place} ${link.kind}s ${location}, which is no local file, and nothing is fetched. ` +
      'Save that schema, and add its path to the files given to fromXsd',
  );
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
