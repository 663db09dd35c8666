// From what is written to declarations. An XSD has one type for each name at a place, so all that
// can stand under one name there, such as the branches of a union, is merged.
import { show } from '../../checks.js';
import { XML_URI, XSI } from '../../xml/namespaces.js';
import { typeNameFrom, TypeNames } from '../type-names.js';
import { type Attribute, type Child, type Content, contentsOf, type Element } from './content.js';
import type {
  AttributeDeclaration,
  ComplexType,
  ElementDeclaration,
  Schema,
  SimpleType,
  Type,
} from './declarations.js';
import { orEmpty, type TextType, unionOf } from './text-types.js';

/** Children of one name. */
type Group<T> = readonly [T, ...T[]];

export function schemaOf(roots: Group<Element>): Schema {
  return new Translation(roots[0].uri).schemaOf(roots);
}

class Translation {
  /** Generators make a class of each name, in files whose names may not differ in case alone. */
  private readonly names = new TypeNames((name) => name.toLowerCase());
  private readonly types = new Map<string, SimpleType | ComplexType>();
  /** A queue, since types hold each other, and may run deeper than the call stack. */
  private readonly unfilled: (() => void)[] = [];

  constructor(private readonly namespace: string) {}

  schemaOf(given: readonly Element[]): Schema {
    const roots = byName(given).map((group) => this.element(group));
    for (const fill of this.unfilled) fill();
    return { namespace: this.namespace, roots, types: [...this.types.values()] };
  }

  private element(group: Group<Element>, isAlwaysThere = true): ElementDeclaration {
    return {
      ...this.declaration(group, isAlwaysThere),
      type: this.typeOf(group),
      repeats: group.some((it) => it.repeats),
      isNillable: group.some((it) => it.nullAs === 'nil'),
    };
  }

  private attribute(group: Group<Attribute>, isAlwaysThere: boolean): AttributeDeclaration {
    const [{ local, fixed }] = group;
    return {
      ...this.declaration(group, isAlwaysThere),
      type: this.simple(unionOf(group.map((it) => it.type)), local),
      fixed: group.every((it) => it.fixed === fixed) ? fixed : undefined,
    };
  }

  private declaration(
    group: Group<Child>,
    isAlwaysThere: boolean,
  ): Omit<AttributeDeclaration, 'type' | 'fixed'> {
    const [{ local, uri, site, documentation }] = group;
    if (uri !== '' && uri !== this.namespace) {
      const ofRoot = this.namespace === '' ? 'no namespace' : this.namespace;
      site.refuse(
        `${local} is in the namespace ${uri} and the root is in ${ofRoot}, but one XSD file describes one namespace`,
        "Put it in the root's namespace, or write the schemas by hand and load them with fromXsd",
      );
    }
    const isRequired = isAlwaysThere && group.every((it) => it.isRequired);
    return { name: local, isQualified: uri !== '', isRequired, documentation };
  }

  private typeOf(group: Group<Element>): Type {
    const possible = group.map(contentsOf);
    if (!possible.every((it) => it !== undefined)) return 'anyType';
    const contents = possible.flat();
    const text = textOf(contents, group);
    if (
      text !== undefined &&
      text !== 'mixed' &&
      contents.every((it) => it.attributes.length === 0)
    ) {
      return this.simple(text, group[0].local);
    }
    const type = this.complex(group, contents, text);
    type.mayLackAttributes ||= group.some(
      (it) => it.nullAs !== undefined && it.site.value.facts.nullable === true,
    );
    type.mayLackElements ||= group.some((it) => it.nullAs === 'empty');
    return type;
  }

  private simple(text: TextType, owner: string): SimpleType {
    const { bases, enumeration, typeName } = text;
    if (bases.length === 1 && (enumeration ?? typeName) === undefined) {
      return { kind: 'simple', name: undefined, bases };
    }
    const wanted = typeName ?? owner;
    const key = JSON.stringify([wanted, bases, enumeration]);
    const known = this.types.get(key);
    if (known?.kind === 'simple') return known;
    const type: SimpleType = { ...text, kind: 'simple', name: this.nameOf(typeName, owner) };
    this.types.set(key, type);
    return type;
  }

  private complex(
    group: Group<Element>,
    contents: readonly Content[],
    text: TextType | 'mixed' | undefined,
  ): ComplexType {
    const [{ site, local, kind }] = group;
    const key = JSON.stringify(
      [...new Set(group.map(identityOf))].sort().concat(JSON.stringify(text)),
    );
    const known = this.types.get(key);
    if (known?.kind === 'complex') {
      known.name ??= this.nameOf(undefined, local);
      return known;
    }
    const { facts, kind: valueKind } = site.value;
    const typeName = group.every((it) => it.site.value.facts.typeName === facts.typeName)
      ? facts.typeName
      : undefined;
    const isInRoot = kind === 'root' && typeName === undefined;
    if (isInRoot) this.names.claim(typeNameFrom(local));
    const type: ComplexType = {
      kind: 'complex',
      name: isInRoot
        ? undefined
        : this.nameOf(typeName, valueKind === 'list' ? `${local}List` : local),
      documentation: typeName && facts.typeDocumentation,
      ...{ attributes: [], openNamespaces: new Set(), elements: [], orderedCount: 0 },
      isOpen: contents.some((it) => it.isOpen),
      text: typeof text === 'object' ? this.simple(text, `${local}Value`) : text,
      ...{ mayLackAttributes: false, mayLackElements: false },
    };
    this.types.set(key, type);
    this.unfilled.push(() => this.fill(type, contents, group[0]));
    return type;
  }

  private fill(type: ComplexType, contents: readonly Content[], { site }: Element): void {
    const isInAll = ([{ local, uri }]: Group<Child>, among: 'attributes' | 'elements'): boolean =>
      contents.every((content) =>
        content[among].some((it) => it.local === local && it.uri === uri),
      );

    for (const group of byName(contents.flatMap((it) => it.attributes))) {
      const [{ uri }] = group;
      // Declaring xml:lang would take a second file, and xsi: attributes are never declared.
      if (uri === XML_URI) type.openNamespaces.add(uri);
      else if (uri !== XSI.uri) {
        type.attributes.push(this.attribute(group, isInAll(group, 'attributes')));
      }
    }
    // A record in a union already allows the elements of the other branches.
    if (contents.some((it) => it.isOpen === true && it.elements.length === 0)) return;
    for (const { elements } of contents) requireOneFieldForEachName(elements);
    for (const group of byName(contents.flatMap((it) => it.elements))) {
      type.elements.push(this.element(group, isInAll(group, 'elements')));
    }
    const [only, other] = contents.filter((it) => it.elements.length > 0);
    if (other === undefined) {
      type.orderedCount = byName(only?.elements.slice(0, only.orderedCount) ?? []).length;
    }

    // A validator must know of each element whether it is a listed one, without looking ahead.
    const last = type.elements.at(-1);
    const endsClearly =
      type.orderedCount === type.elements.length && last?.isRequired === true && !last.repeats;
    if (type.isOpen && last !== undefined && !endsClearly) {
      site.refuse(
        'it has both listed keys and others, which an XSD cannot tell apart',
        'Allow no other keys (z.object, or additionalProperties: false), or move them to a record of their own',
      );
    }
  }

  private nameOf(typeName: string | undefined, owner: string): string {
    return this.names.claim(typeNameFrom(typeName ?? owner));
  }
}

function textOf(
  contents: readonly Content[],
  group: Group<Element>,
): TextType | 'mixed' | undefined {
  const texts = contents.flatMap(({ text }) => text ?? []);
  if (texts.length === 0) return undefined;
  const isAlone =
    texts.length === contents.length &&
    contents.every((it) => it.elements.length === 0 && it.isOpen !== true);
  if (!isAlone) return 'mixed';
  const emptied = group.find((it) => it.nullAs === 'empty');
  if (emptied === undefined) return unionOf(texts);
  // Only a field can be left out.
  const remedy = `Write its nulls with nulls: 'nil'${emptied.kind === 'field' ? " or nulls: 'omit'" : ''}`;
  return orEmpty(unionOf(texts), emptied.site, remedy);
}

/** The same text for elements that have the same content. */
function identityOf({ site, name, key, kind, local }: Element): string {
  const { value, written, scope, omitEmpty, unmapped } = site;
  const constants = Array.from(written.attributes?.values() ?? [], (it) => [it.name.text, it.text]);
  // Items may be named after their list, and a type with no parts of its own is told by its place.
  const isShared = value.kind !== 'list' && value.listsKeys;
  const place = isShared
    ? []
    : [name.text, key, kind, written.nulls, value.identity === '' ? site.path : local];
  return JSON.stringify([
    value.identity,
    [...scope],
    omitEmpty,
    unmapped,
    written.order,
    constants,
    place,
  ]);
}

function byName<T extends Child>(children: readonly T[]): Group<T>[] {
  const groups = new Map<string, Group<T>>();
  for (const child of children) {
    const id = `${child.uri} ${child.local}`;
    const known = groups.get(id);
    groups.set(id, known === undefined ? [child] : [...known, child]);
  }
  return [...groups.values()];
}

function requireOneFieldForEachName(elements: readonly Element[]): void {
  for (const [first, ...rest] of byName(elements)) {
    const twin = rest.find(({ key }) => key !== first.key);
    twin?.site.refuse(
      `the field ${show(first.key)} is written as ${first.local} too`,
      'Give one of them another name',
    );
  }
}
