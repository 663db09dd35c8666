// The node type, the name and the namespace that a schema gives an element or attribute.
import type { XmlField } from '../../mapping/types.js';
import { isDeclarationName, isLocalName, Name } from '../../xml/names.js';
import { bindingProblem, XSI } from '../../xml/namespaces.js';
import type { Report } from './dialect.js';
import type { FlatSchema } from './flat-schema.js';
import { type NodeType, nodeTypeOf, type XmlObject } from './xml-object.js';

/** What a schema takes from those around it. */
export interface Surroundings {
  /** An `other` is the value of a key that `properties` lacks. */
  readonly position: 'root' | 'property' | 'item' | 'other';
  /** Its name, unless it gives one. */
  readonly name: string | undefined;
  /** What comes before that name. A `key` is used even where the schema gives a name. */
  readonly prefers: 'component' | 'xml name' | 'key';
  /** For an item that has no name or namespace of its own. */
  readonly ofList?: Pick<XmlObject, 'prefix' | 'namespace'> | undefined;
  /** Whether it is a list whose items cannot take their component's name. */
  readonly isTwin?: boolean | undefined;
  readonly scope: Scope;
}

/** The namespaces inside an element. */
export interface Scope {
  /** By prefix. */
  readonly uris: Readonly<Record<string, string>>;
  /** That of the element itself. */
  readonly prefix?: string | undefined;
}

export function uriOf(prefix: string, { uris }: Scope): string | undefined {
  return Object.hasOwn(uris, prefix) ? uris[prefix] : undefined;
}

export interface Tag extends Pick<XmlField, 'name' | 'xmlns'> {
  readonly scope: Scope;
}

/** The node type that the schema asks for, or the nearest one that XML has room for. */
export function nodeTypeAt(
  { xml, isList, types, at }: FlatSchema,
  { position }: Surroundings,
  unsupported: Report,
): NodeType {
  const asked = nodeTypeOf(xml, isList);
  // Only a property can do without an element: a document has one root, and a list in a list
  // would merge with its neighbours.
  const usual = isList && position === 'property' ? 'none' : 'element';
  if (asked === 'element') return asked;
  if (asked === 'none') {
    if (!isList) unsupported(at, "only a list can have nodeType 'none' here");
    return usual;
  }
  if (isList || (types.has('object') && asked !== 'attribute')) {
    unsupported(at, `a list or object cannot be a node of type ${asked}`);
    return usual;
  }
  if (position === 'property') return asked;
  if (position !== 'other' && !types.has('object')) {
    const what = position === 'root' ? 'the root' : "a list's item";
    unsupported(at, `${what} must be an element, not a node of type ${asked}`);
  }
  return 'element';
}

/** Undefined where the key, or the library's default, is to name the node. */
export function nameAt(
  flat: FlatSchema,
  { position, name, prefers }: Surroundings,
  isElement: boolean,
): string | undefined {
  const { xml, unions } = flat;
  const component = flat.component?.component;
  if (position === 'other') return undefined;
  if (xml.name !== undefined && prefers !== 'key') return xml.name;
  // A key that is no name makes an `entry`, which a component's name would lose.
  if (name !== undefined && !isLocalName(name)) {
    return isElement ? undefined : Name.parse(name)?.text;
  }
  if (component === undefined && unions.some(({ differsInTag }) => differsInTag)) return undefined;
  const names = prefers === 'component' && isElement ? [component, name] : [name, component];
  return names.find((it) => it !== undefined && isLocalName(it));
}

/** The full name and the declaration of an element or attribute. */
export function tagOf(
  { xml, at }: Pick<FlatSchema, 'xml' | 'at'>,
  name: string | undefined,
  { scope, position }: Surroundings,
  unsupported: Report,
): Tag {
  const [local, prefix = xml.prefix] = name?.split(':').reverse() ?? [];
  const isDeclared = prefix === undefined || uriOf(prefix, scope) !== undefined;
  const namespace = xml.namespace ?? (prefix === XSI.prefix && !isDeclared ? XSI.uri : undefined);
  const bare = { ...(local !== undefined && { name: local }), scope: { uris: scope.uris } };

  let problem =
    namespace === undefined ? undefined : bindingProblem({ prefix: prefix ?? '', uri: namespace });
  if (prefix === undefined && namespace !== undefined && xml.nodeType === 'attribute') {
    problem = 'an attribute in a namespace needs a prefix; add xml.prefix';
  } else if (!isDeclared && namespace === undefined) {
    problem = `no schema around it gives the prefix ${prefix} a namespace; add xml.namespace`;
  }
  if (problem !== undefined) {
    unsupported(at, problem);
    return bare;
  }
  if (local === undefined && prefix !== undefined && position !== 'other') {
    unsupported(at, 'it has a prefix, so it needs an xml name');
  }
  const uris = { ...scope.uris, ...(namespace !== undefined && { [prefix ?? '']: namespace }) };
  return {
    ...(local !== undefined && { name: prefix === undefined ? local : `${prefix}:${local}` }),
    ...(namespace !== undefined && { xmlns: { [prefix ?? '']: namespace } }),
    scope: { uris: Object.fromEntries(Object.entries(uris).sort()), prefix },
  };
}

/** Whether a property stands for `xmlns` or `xmlns:prefix`. A namespace declaration is not data. */
export function isDeclaration({ xml }: FlatSchema, { position, name: key }: Surroundings): boolean {
  if (position !== 'property') return false;
  if (xml.prefix === 'xmlns' || xml.name?.startsWith('xmlns:') === true) return true;
  // As an element, such a key is data like any other.
  return xml.nodeType === 'attribute' && isDeclarationName(xml.name ?? key ?? '');
}
