import { XSD_URI } from '../../xml/namespaces.js';
import { basename } from 'node:path';
import { Inexpressible, type QName, type SchemaDocument, type SchemaNode } from './documents.js';

/** Each has names of its own. Simple and complex types share theirs. */
type Space = 'element' | 'attribute' | 'type' | 'group' | 'attributeGroup';

/** A definition, or the local name of a built-in type. */
export type Type = SchemaNode | string;

export function idOf({ uri, local }: QName): string {
  return `${local} ${uri}`;
}

/** The name of a global definition, or of a local element or attribute as its `form` says. */
export function nameOf(node: SchemaNode): QName {
  const { namespace, root } = node.document;
  const { form, targetNamespace } = node.attributes;
  const isQualified =
    node.isGlobal || (form ?? root.attributes[`${node.kind}FormDefault`])?.trim() === 'qualified';
  return { uri: targetNamespace ?? (isQualified ? namespace : ''), local: node.name };
}

/** The `extension` or `restriction` of a complex type. */
export function derivationOf(type: SchemaNode): SchemaNode | undefined {
  return type.child('simpleContent', 'complexContent')?.child('extension', 'restriction');
}

/** The base of a redefined type, or the references of a redefined group to itself. */
function selfReferencesIn(node: SchemaNode, definition: SchemaNode): QName[] {
  const isType = definition.kind.endsWith('Type');
  const name =
    isType || node.kind === definition.kind ? node.reference(isType ? 'base' : 'ref') : undefined;
  if (name !== undefined) return idOf(name) === idOf(nameOf(definition)) ? [name] : [];
  // What an element inside it refers to is the new definition.
  return node.children
    .filter(({ kind }) => kind !== 'element')
    .flatMap((child) => selfReferencesIn(child, definition));
}

function notFetched({ attributes }: SchemaNode): string {
  const uri = attributes.namespace ?? 'no namespace';
  return `is no local file, and nothing is fetched. Save the schema of ${uri}, and add its path to the files given to fromXsd`;
}

/** A name is needed from an import whose file is not there. The message is for the app's start-up. */
export class ImportIsMissing extends Inexpressible {
  constructor(from: SchemaNode, reason: string, link: SchemaNode) {
    super(from, reason);
    this.message = `${link.place} imports ${String(link.attributes.schemaLocation)}, which ${notFetched(link)}`;
  }
}

/** The global declarations of all files, and the references between them. */
export class SchemaSet {
  private readonly spaces = new Map<string, Map<string, SchemaNode>>();
  /** By the name of their head. */
  private readonly substitutes = new Map<string, SchemaNode[]>();
  private readonly duplicates = new Set<SchemaNode>();
  /** What each reference has been found to mean. Inside a redefinition, its own name means the original. */
  private readonly found = new WeakMap<QName, SchemaNode | undefined>();

  constructor(readonly documents: readonly SchemaDocument[]) {
    for (const node of documents.flatMap(({ root }) => root.children)) {
      const space = this.spaceOf(node);
      const id = idOf(nameOf(node));
      const first = space.get(id);
      if (first !== undefined) {
        if (node.name !== '' && first.document !== node.document) this.duplicates.add(node);
        continue;
      }
      space.set(id, node);
      for (const head of (node.references.substitutionGroup ?? []).map(idOf)) {
        this.substitutes.set(head, [...(this.substitutes.get(head) ?? []), node]);
      }
    }
    const done = new Set<SchemaDocument>();
    for (const document of documents) this.applyRedefinitions(document, done);
  }

  /** Whether an earlier file has a definition of this name, which is then the one that counts. */
  isDuplicate(node: SchemaNode): boolean {
    return this.duplicates.has(node);
  }

  all(space: Space): SchemaNode[] {
    return [...this.space(space).values()];
  }

  find(space: Space, name: QName): SchemaNode | undefined {
    const known = this.found.get(name);
    if (known !== undefined) return known;
    const node = this.space(space).get(idOf(name));
    this.found.set(name, node);
    return node;
  }

  /** @param from Where the name is used. */
  get(space: Space, name: QName, from: SchemaNode): SchemaNode {
    const node = this.find(space, name);
    if (node !== undefined) return node;
    const where = name.uri === '' ? 'with no namespace' : `of ${name.uri}`;
    const reason = `The ${space} ${name.local} ${where} is in none of the files; ${this.remedyFor(name.uri)}`;
    const link = this.unmetImportOf(name.uri);
    throw link === undefined
      ? new Inexpressible(from, reason)
      : new ImportIsMissing(from, reason, link);
  }

  typeNamed(name: QName, from: SchemaNode): Type {
    // The schema for schemas defines complex types in the namespace of the built-in ones.
    const isBuiltIn =
      name.uri === XSD_URI &&
      (name.local === 'anyType' || this.find('type', name)?.kind !== 'complexType');
    return isBuiltIn ? name.local : this.get('type', name, from);
  }

  /** Of an element or an attribute. An element with none has that of its substitution group's head. */
  typeOf(declaration: SchemaNode): Type {
    for (let node = declaration, seen = new Set<SchemaNode>(); !seen.has(node);) {
      const named = node.reference('type');
      const type =
        named === undefined ? node.child('complexType', 'simpleType') : this.typeNamed(named, node);
      const head = node.reference('substitutionGroup');
      if (type !== undefined || head === undefined) {
        return type ?? (node.kind === 'element' ? 'anyType' : 'string');
      }
      seen.add(node);
      node = this.get('element', head, node);
    }
    throw new Inexpressible(declaration, `The element ${declaration.name} substitutes for itself`);
  }

  /** A complex type, and then those that it derives from. */
  lineageOf(type: SchemaNode): Type[] {
    const lineage: Type[] = [type];
    for (let last: Type = type; typeof last !== 'string';) {
      const base: QName | undefined = derivationOf(last)?.reference('base');
      if (base === undefined) break;
      last = this.typeNamed(base, last);
      if (lineage.includes(last)) {
        throw new Inexpressible(type, `The type ${type.name} derives from itself`);
      }
      lineage.push(last);
    }
    return lineage;
  }

  /** The elements that may stand for `head`: itself and its substitution group, if not abstract. */
  standInsFor(head: SchemaNode): SchemaNode[] {
    const group = new Set([head]);
    for (const node of group) {
      for (const it of this.substitutes.get(idOf(nameOf(node))) ?? []) group.add(it);
    }
    return [...group].filter((node) => !node.is('abstract'));
  }

  /** A redefinition may build on another, so those of the schemas that it reaches come first. */
  private applyRedefinitions(document: SchemaDocument, done: Set<SchemaDocument>): void {
    if (done.has(document)) return;
    done.add(document);
    for (const link of document.root.children) {
      if (link.target !== undefined) this.applyRedefinitions(link.target, done);
      if (link.kind !== 'redefine') continue;
      for (const node of link.children) {
        const id = idOf(nameOf(node));
        const original = this.spaceOf(node).get(id);
        if (original === undefined) {
          throw new Inexpressible(node, `${node.name} is redefined, but no file defines it`);
        }
        for (const name of selfReferencesIn(node, node)) this.found.set(name, original);
        this.spaceOf(node).set(id, node);
      }
    }
  }

  /** What to do about a name in this namespace that no file defines. */
  remedyFor(uri: string): string {
    const link = this.unmetImportOf(uri);
    if (link === undefined) return 'add its schema to fromXsd';
    const file = basename(String(link.attributes.schemaLocation).replaceAll('\\', '/'));
    return `the import ${file} ${notFetched(link)}`;
  }

  /** An import that names a file for this namespace, if none of the loaded files has it. */
  private unmetImportOf(uri: string): SchemaNode | undefined {
    if (this.documents.some(({ namespace }) => namespace === uri)) return undefined;
    return this.documents
      .flatMap(({ root }) => root.children)
      .filter(({ kind, attributes }) => kind === 'import' && (attributes.namespace ?? '') === uri)
      .find(({ attributes }) => attributes.schemaLocation !== undefined);
  }

  private spaceOf({ kind }: SchemaNode): Map<string, SchemaNode> {
    return this.space(kind.endsWith('Type') ? 'type' : kind);
  }

  private space(name: string): Map<string, SchemaNode> {
    const space = this.spaces.get(name) ?? new Map<string, SchemaNode>();
    this.spaces.set(name, space);
    return space;
  }
}
