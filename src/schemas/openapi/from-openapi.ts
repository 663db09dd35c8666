import { aRecord } from '../../checks.js';
import { isLocalName } from '../../xml/names.js';
import type { XmlField, XmlFields, XmlMapping } from '../../mapping/types.js';
import { type FlatSchema, flatten } from './flatten.js';
import {
  cannotExpress,
  holdsXmlKeyword,
  type Located,
  type Schema,
  type SharedSchemas,
  step,
} from './schemas.js';
import { nodeTypeOf, type XmlObject } from './xml-object.js';

/** Options for `toXml`, `xmlResponses` or a route. */
export interface OpenApiOptions extends XmlMapping {
  nulls: 'nil';
}

/**
 * The options that shape XML as a schema's `xml` keywords say. They filter nothing.
 * @param document What `$ref` points into.
 * @example xmlResponses(fromOpenApi({ $ref: '#/components/schemas/Pet' }, spec))
 */
export function fromOpenApi(schema: object, document?: object): OpenApiOptions {
  const start = aRecord(schema, 'The schema of fromOpenApi');
  if (document !== undefined) aRecord(document, 'The document of fromOpenApi');
  const components = step(step(document, 'components'), 'schemas');
  const [component] = Object.entries(components ?? {}).find(([, it]) => it === schema) ?? [];
  const at = component === undefined ? '#' : `#/components/schemas/${component}`;
  const version = step(document, 'openapi');
  const namesByComponent = typeof version === 'string' && /^3\.([2-9]|\d\d)/.test(version);
  const translation = new Translation({}, namesByComponent);
  return translation.root({ schema: start, at, bases: [document, start], component });
}

/** As `fromOpenApi`, for a framework's response schema. Undefined if it has no `xml` keyword. */
export function fromResponseSchema(
  schema: Schema,
  shared: SharedSchemas,
  place: string,
): OpenApiOptions | undefined {
  const component = typeof schema.$id === 'string' ? schema.$id : undefined;
  const located = { schema, at: `${place}#`, bases: [schema], component };
  return holdsXmlKeyword(located, shared)
    ? new Translation(shared, false).root(located)
    : undefined;
}

/** What a schema takes from those around it. */
interface Surroundings {
  /** Its name, unless it gives one. */
  readonly name: string | undefined;
  readonly declaredPrefixes: readonly string[];
  /** The lists that it is directly inside. */
  readonly lists: readonly FlatSchema[];
}

class Translation {
  /** Each `fields` is made once, which ends the recursion of a schema that holds itself. */
  private readonly made = new Map<string, XmlFields>();
  private readonly ids = new Map<Schema, number>();

  /** @param namesByComponent From 3.2 on, a component's name beats that of a property. */
  constructor(
    private readonly shared: SharedSchemas,
    private readonly namesByComponent: boolean,
  ) {}

  root(located: Located): OpenApiOptions {
    const flat = flatten([located], this.shared);
    // A document has one root, so a list is wrapped here whatever it says.
    if (flat.isList) flat.xml = { ...flat.xml, nodeType: 'element' };
    requireElement(flat, 'the root');
    const around = { name: undefined, declaredPrefixes: ['xml'], lists: [] };
    const { name, ...shape } = this.field(flat, around, true);
    return { ...(name !== undefined && { root: name }), ...shape, nulls: 'nil' };
  }

  private field(flat: FlatSchema, around: Surroundings, isTop = false): XmlField {
    const { xml, at } = flat;
    const nodeType = nodeTypeOf(xml, flat.isList);
    if (nodeType === 'none' && flat.isList) {
      return { wrapped: false, items: this.items(flat, around, xml) };
    }
    if (nodeType === 'none') throw cannotExpress(at, "only a list can have nodeType 'none' here");
    if (nodeType !== 'element' && (flat.isList || flat.isObject)) {
      throw cannotExpress(at, `a list or object cannot be a node of type ${nodeType}`);
    }
    if (nodeType === 'text') return { as: 'text' };
    if (nodeType === 'cdata') return { as: 'text', cdata: true };

    const name = xml.name ?? this.defaultName(flat, around, nodeType === 'element');
    const { declaredPrefixes, ...tag } = tagOf(flat, name, around.declaredPrefixes);
    if (nodeType === 'attribute') return { as: 'attribute', ...tag };
    if (!flat.isList) return { ...tag, ...this.properties(flat, declaredPrefixes) };

    const inside = { ...around, name: isTop ? undefined : name, declaredPrefixes };
    return { ...tag, items: this.items(flat, inside, isTop ? {} : xml) };
  }

  private defaultName(
    flat: FlatSchema,
    around: Surroundings,
    isElement: boolean,
  ): string | undefined {
    const { component } = flat;
    const prefersComponent = this.namesByComponent && isElement;
    const names = prefersComponent ? [component, around.name] : [around.name, component];
    return names.find((name) => name !== undefined && isLocalName(name));
  }

  /** Items with no name or namespace of their own take the list's namespace. */
  private items(
    list: FlatSchema,
    around: Surroundings,
    { prefix, namespace }: XmlObject,
  ): XmlField {
    const flat = flatten(list.items, this.shared);
    if (
      around.lists.some((outer) => list.items.some((it) => outer.items[0]?.schema === it.schema))
    ) {
      throw cannotExpress(list.at, 'the list is its own item');
    }
    if (!flat.isList) requireElement(flat, "a list's item");
    if ((flat.xml.name ?? flat.xml.prefix ?? flat.xml.namespace) === undefined) {
      flat.xml = { ...flat.xml, prefix, namespace };
    }
    return this.field(flat, { ...around, lists: [...around.lists, list] });
  }

  private properties(flat: FlatSchema, declaredPrefixes: readonly string[]): XmlField {
    if (flat.properties.size === 0) return {};
    const order = [...flat.properties.keys()];
    const id = [...[...flat.sources].map((it) => this.idOf(it)), ...declaredPrefixes].join(' ');
    const known = this.made.get(id);
    if (known !== undefined) return { fields: known, order };

    const fields = Object.fromEntries<XmlField>(order.map((key) => [key, {}]));
    this.made.set(id, fields);
    for (const [name, schemas] of flat.properties) {
      const property = flatten(schemas, this.shared);
      fields[name] = this.field(property, { name, declaredPrefixes, lists: [] });
    }
    return { fields, order };
  }

  private idOf(schema: Schema): number {
    if (!this.ids.has(schema)) this.ids.set(schema, this.ids.size);
    return this.ids.get(schema) as number;
  }
}

function requireElement({ xml, at }: FlatSchema, what: string): void {
  if ((xml.nodeType ?? 'element') !== 'element') {
    throw cannotExpress(
      at,
      `${what} must be an element, not a node of type ${String(xml.nodeType)}`,
    );
  }
}

/** The full name and the declaration of an element or attribute, and the prefixes in scope then. */
function tagOf(
  { xml, at }: FlatSchema,
  name: string | undefined,
  declared: readonly string[],
): Pick<XmlField, 'name' | 'xmlns'> & Pick<Surroundings, 'declaredPrefixes'> {
  const [local, prefix = xml.prefix] = name?.split(':').reverse() ?? [];
  const { namespace } = xml;
  if (local === undefined && (prefix !== undefined || xml.nodeType === 'attribute')) {
    throw cannotExpress(at, 'it needs an xml name');
  }
  if (prefix === undefined && namespace !== undefined && xml.nodeType === 'attribute') {
    throw cannotExpress(at, 'an attribute in a namespace needs a prefix');
  }
  if (prefix !== undefined && namespace === undefined && !declared.includes(prefix)) {
    throw cannotExpress(at, `no schema around it gives the prefix ${prefix} a namespace`);
  }
  return {
    ...(local !== undefined && { name: prefix === undefined ? local : `${prefix}:${local}` }),
    ...(namespace !== undefined && { xmlns: { [prefix ?? '']: namespace } }),
    declaredPrefixes: prefix === undefined ? declared : [...new Set([...declared, prefix])].sort(),
  };
}
