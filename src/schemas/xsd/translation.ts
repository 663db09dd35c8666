// From the declarations of a schema to mappings.
import { type Mapping, mappingOf, TEXT_KEY, type Wildcard } from '../../mapping/model.js';
import { Name } from '../../xml/names.js';
import { XSI } from '../../xml/namespaces.js';
import { attributesOf } from './attributes.js';
import { Inexpressible, orRefusal, type QName, type SchemaNode } from './documents.js';
import { type KeyMaker, keyOf, KeysCollide, KeyTable } from './keys.js';
import { type KeyOf, occurrencesIn, orderingOf } from './ordering.js';
import { admits, leavesOf, particleOf } from './particles.js';
import type { Prefixes } from './prefixes.js';
import { nameOf, type SchemaSet, type Type } from './schema-set.js';
import { textTypeOf } from './simple-types.js';
import { Turns, withTextFirst } from './turns.js';

/** Stands for the wildcards among the keys of a type. */
const WILD = '';
const XSI_TYPE = Name.of('xsi:type');
const NO_FIELDS: ReadonlyMap<string, Mapping> = new Map();

/** For content that no schema describes: an element that repeats is a list, and is written so again. */
const UNTYPED: Mapping = { wrapped: false, list: false, others: () => UNTYPED };

/** A variant lies over its base type's mapping, of which these parts must not show through. */
const NO_CONTENT: Mapping = {
  order: undefined,
  wildcard: undefined,
  others: undefined,
  sequence: undefined,
  skipsUnknownAttributes: undefined,
  readAs: undefined,
};

/** What a type says, whichever element has it. */
interface Content {
  readonly mapping: Mapping;
  /** All of a wildcard but what depends on the element's own namespace. */
  readonly wildcard?: (Omit<Wildcard, 'takesKeys'> & { admits(uri: string): boolean }) | undefined;
}

export class Translation {
  private readonly contents = new Map<Type, Content>();
  /** A queue, since types hold each other. */
  private readonly unfilled: (() => void)[] = [];
  private isStarting = true;

  constructor(
    private readonly set: SchemaSet,
    private readonly prefixes: Prefixes,
    private readonly keys: KeyMaker | undefined,
  ) {}

  /** Translates all that the root leads to by name. Wildcards and variants wait until they are met. */
  root(name: QName, type: Type): Mapping {
    const mapping = this.filled(() => this.inElement(name, type));
    this.isStarting = false;
    return mapping;
  }

  private filled<T>(start: () => T): T {
    const result = start();
    for (let fill = this.unfilled.pop(); fill !== undefined; fill = this.unfilled.pop()) fill();
    return result;
  }

  private element(
    name: QName,
    declaration: SchemaNode,
    { min, max }: { min: number; max: number },
  ): Mapping {
    const content = this.orRefusal(() => {
      const ref = declaration.reference('ref');
      const found = ref === undefined ? declaration : this.set.get('element', ref, declaration);
      const alternative = found.child('alternative');
      if (alternative !== undefined) {
        throw new Inexpressible(alternative, 'xs:alternative is not supported');
      }
      return this.inElement(name, this.set.typeOf(found));
    });
    return mappingOf({
      ...content,
      name: this.prefixes.nameOf(name, 'element'),
      list: max > 1,
      wrapped: max > 1 ? false : undefined,
      whenMissing: max > 1 && min > 0 ? 'empty list' : undefined,
      nulls: declaration.is('nillable') ? 'nil' : 'never',
      emptyText: declaration.attributes.default ?? declaration.attributes.fixed,
    });
  }

  private inElement(name: QName, type: Type): Mapping {
    const { mapping, wildcard } = this.contentOf(type);
    const mayVary =
      type === 'anyType' ||
      (typeof type !== 'string' && type.isGlobal && type.kind === 'complexType');
    return {
      ...mapping,
      ...(wildcard && {
        wildcard: {
          at: wildcard.at,
          fields: wildcard.fields,
          takesKeys: wildcard.admits(name.uri),
        },
        keyPrefix: this.prefixes.prefixOf(name.uri, 'element'),
        others: () => UNTYPED,
      }),
      ...(mayVary && { variants: (typeName: string) => this.variant(name, type, typeName) }),
    };
  }

  private variant(element: QName, base: Type, typeName: string): Mapping | undefined {
    const named = this.set
      .all('type')
      .filter((it) => it.name === typeName && it.kind === 'complexType');
    const mapping = this.orRefusal(() => {
      const type = named.find((it) => base === 'anyType' || this.set.lineageOf(it).includes(base));
      if (type === undefined) return {};
      const { variants, ...content } = this.filled(() => this.inElement(element, type));
      const { uri } = nameOf(type);
      const { text, prefix } = this.prefixes.nameOf(nameOf(type), 'element');
      return {
        ...NO_CONTENT,
        ...content,
        xmlns: new Map([
          [XSI.prefix, XSI.uri],
          [prefix, uri],
        ]),
        attributes: new Map([
          [XSI_TYPE.text, { name: XSI_TYPE, text }],
          ...(content.attributes ?? []),
        ]),
      };
    });
    return Object.keys(mapping).length === 0 ? undefined : mapping;
  }

  private contentOf(type: Type): Content {
    let content = this.contents.get(type);
    if (content === undefined) {
      if (type === 'anyType') {
        content = { mapping: {}, wildcard: this.wildcard(() => true, 0, false, undefined) };
      } else if (typeof type !== 'string' && type.kind === 'complexType') {
        content = this.complex(type);
      } else {
        content = { mapping: { ...textTypeOf(type, this.set), fields: NO_FIELDS } };
      }
      this.contents.set(type, content);
    }
    return content;
  }

  private complex(type: SchemaNode): Content {
    const table = new KeyTable(type, this.keys);
    const { fields, start } = attributesOf(type, this.set, this.prefixes, table);
    const lineage = this.set.lineageOf(type);
    if (type.child('simpleContent') === undefined) {
      const isMixed = lineage.some(
        (it) =>
          typeof it !== 'string' &&
          (it.child('complexContent')?.is('mixed') === true || it.is('mixed')),
      );
      const { mapping, wildcard } = this.children(type, table, fields, isMixed);
      return { mapping: { type: 'object', fields, ...start, ...mapping }, wildcard };
    }
    const text = textTypeOf(type, this.set);
    if (fields.size === 0) return { mapping: { ...text, fields, ...start } };
    fields.set(
      table.claim(TEXT_KEY, { uri: '', local: TEXT_KEY }, 'the text'),
      mappingOf({ as: 'text', ...text }),
    );
    return { mapping: { type: 'object', fields, ...start } };
  }

  private children(
    type: SchemaNode,
    table: KeyTable,
    fields: Map<string, Mapping>,
    isMixed: boolean,
  ): Content {
    const particle = particleOf(type, this.set);
    const leaves = leavesOf(particle);
    const keys = new Map(
      leaves.map((leaf) => [
        leaf,
        leaf.kind === 'wildcard' ? WILD : table.add(leaf.name, 'element'),
      ]),
    );
    const keyOfLeaf: KeyOf = (leaf) => keys.get(leaf) as string;
    const occurrences = occurrencesIn(particle, keyOfLeaf);
    const { order: all, ties } = orderingOf(particle, keyOfLeaf);
    const hasText = isMixed && !table.has(TEXT_KEY);
    if (hasText) fields.set(TEXT_KEY, { as: 'text', type: 'string' });
    this.unfilled.push(() => {
      for (const [leaf, key] of keys) {
        if (leaf.kind === 'wildcard' || fields.has(key)) continue;
        fields.set(key, this.element(leaf.name, leaf.declaration, occurrences.get(key) ?? leaf));
      }
    });

    const order = [...(hasText ? [TEXT_KEY] : []), ...all];
    const realTies = ties.filter((tie) => tie.size > (tie.has(WILD) ? 2 : 1));
    const turns =
      realTies.length === 0 ? undefined : new Turns(particle, keyOfLeaf, realTies, type.place);
    const sequence =
      hasText && leaves.length > 0 ? withTextFirst(TEXT_KEY, turns, type.place) : turns;
    const any = leaves.find((leaf) => leaf.kind === 'wildcard')?.declaration;
    const isList = (occurrences.get(WILD)?.max ?? 0) > 1;
    return {
      mapping: mappingOf({ order: order.filter((key) => key !== WILD), sequence }),
      wildcard:
        any && this.wildcard((uri) => admits(any, uri), order.indexOf(WILD), isList, fields),
    };
  }

  /** The global elements that it admits are fields too. Where keys collide, they get their prefixes. */
  private wildcard(
    isAdmitted: (uri: string) => boolean,
    at: number,
    isList: boolean,
    named: ReadonlyMap<string, Mapping> = NO_FIELDS,
  ): Content['wildcard'] {
    let known: Map<string, Mapping> | undefined;
    const translate = (): Map<string, Mapping> => {
      const taken = new Set(
        Array.from(named.values(), (it) => (it.as === undefined ? it.name?.text : undefined)),
      );
      const elements = this.set
        .all('element')
        .filter((it) => isAdmitted(nameOf(it).uri) && !it.is('abstract'));
      const mappings = elements.map(
        (it) =>
          [
            keyOf(nameOf(it), 'element', this.keys),
            this.element(nameOf(it), it, { min: 0, max: isList ? Infinity : 1 }),
          ] as const,
      );
      const fresh = mappings.filter(([, { name }]) => !taken.has(name?.text));
      const counts = new Map<string, number>();
      for (const key of [...named.keys(), ...fresh.map(([key]) => key)]) {
        counts.set(key, (counts.get(key) ?? 0) + 1);
      }
      return new Map(
        fresh.map(([key, it]) => [counts.get(key) === 1 ? key : String(it.name?.text), it]),
      );
    };
    return { at, admits: isAdmitted, fields: () => (known ??= this.filled(translate)) };
  }

  private orRefusal(translate: () => Mapping): Mapping {
    return orRefusal(translate, (error) => this.isStarting && error instanceof KeysCollide);
  }
}
