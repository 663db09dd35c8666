// From the element declarations of a schema to mappings.
import { type Mapping, mappingOf } from '../../mapping/model.js';
import { Name } from '../../xml/names.js';
import { XSI } from '../../xml/namespaces.js';
import { type Content, contentOf, type Context, textObject } from './contents.js';
import { factsOfType, isComplex } from './derivation.js';
import { Inexpressible, orRefusal, type QName, type SchemaNode } from './documents.js';
import { type KeyMaker, KeysCollide } from './keys.js';
import type { Occurs } from './particles.js';
import type { Prefixes } from './prefixes.js';
import { ImportIsMissing, type SchemaSet, type Type } from './schema-set.js';
import { keepingSpellingOf, textTypeOf } from './simple-types.js';
import { nameOfType, Variants } from './variants.js';
import { NO_CONTENT, UNTYPED } from './wildcards.js';

const XSI_TYPE = Name.of('xsi:type');
const NO_DEFAULT_NAMESPACE = new Map([['', '']]);

type Varying = Pick<Mapping, 'variants' | 'variantNames' | 'variantNameOf'>;

export class Translation {
  private readonly context: Context;
  private readonly contents = new Map<Type, Content>();
  /** By the base type, and then by the namespace of the element. */
  private readonly varyings = new Map<Type, Map<string, Varying>>();
  /** A queue, since types hold each other. */
  private readonly unfilled: (() => void)[] = [];
  private isFilling = false;
  private isStarting = true;

  constructor(
    private readonly set: SchemaSet,
    private readonly prefixes: Prefixes,
    keys: KeyMaker | undefined,
    private readonly isLossless: boolean,
  ) {
    this.context = {
      ...{ set, prefixes, keys, isLossless },
      element: (name, declaration, occurs) =>
        this.filled(() => this.element(name, declaration, occurs)),
      later: (fill) => this.unfilled.push(fill),
    };
  }

  /**
   * Translates all that the root leads to by name. Wildcards and variants wait until they are met.
   * @param start The root's element, or its type.
   */
  root(name: QName, start: SchemaNode): Mapping {
    const isElement = start.kind === 'element';
    const mapping = this.filled(() => ({
      ...(isElement ? this.inDeclared(name.uri, start) : this.inElement(name.uri, start)),
      ...(isElement && this.ofDeclaration(start)),
    }));
    this.isStarting = false;
    return mapping;
  }

  private filled(translate: () => Mapping): Mapping {
    if (this.isFilling) return translate();
    this.isFilling = true;
    try {
      const mapping = translate();
      for (let fill = this.unfilled.pop(); fill !== undefined; fill = this.unfilled.pop()) fill();
      return mapping;
    } finally {
      this.isFilling = false;
    }
  }

  private element(name: QName, declaration: SchemaNode, { min, max }: Occurs): Mapping {
    const content = this.orRefusal(() => {
      const ref = declaration.reference('ref');
      const found = ref === undefined ? declaration : this.set.get('element', ref, declaration);
      const alternative = found.child('alternative');
      if (alternative !== undefined) {
        throw new Inexpressible(alternative, 'xs:alternative is not supported');
      }
      return this.inDeclared(name.uri, found);
    }, min > 0);
    return mappingOf({
      ...content,
      nulls: 'never',
      ...this.ofDeclaration(declaration),
      name: this.prefixes.nameOf(name, 'element'),
      xmlns: name.uri === '' && !this.prefixes.fixed.has('') ? NO_DEFAULT_NAMESPACE : undefined,
      list: max > 1,
      wrapped: max > 1 ? false : undefined,
      whenMissing: max > 1 && min > 0 ? 'empty list' : undefined,
      required: min > 0,
    });
  }

  private ofDeclaration(declaration: SchemaNode): Mapping {
    const { attributes, documentation } = declaration;
    const nullable = declaration.is('nillable');
    return {
      nullable,
      documentation,
      emptyText: attributes.default ?? attributes.fixed,
      ...(nullable && { nulls: 'nil', hasNilKey: this.isLossless }),
    };
  }

  private inDeclared(uri: string, declaration: SchemaNode): Mapping {
    const content = this.inElement(uri, this.set.typeOf(declaration));
    const { fixed } = declaration.attributes;
    return this.isLossless && fixed !== undefined ? keepingSpellingOf(fixed, content) : content;
  }

  /** @param uri The namespace of the element that has the type. */
  private inElement(uri: string, type: Type): Mapping {
    const { mapping, wildcards } = this.contents.get(type) ?? this.translateType(type);
    return {
      ...mapping,
      ...(wildcards && {
        wildcard: {
          at: wildcards.at,
          fields: wildcards.all.fields,
          takesKeys: wildcards.all.admits(uri),
          sorter: wildcards.all.sorter,
        },
        keyPrefix: this.prefixes.prefixOf(uri, 'element'),
        others: () => UNTYPED,
      }),
      // No type can derive from one that has no name, but a member of a union may stand for it.
      ...((!isComplex(type) || type.name !== '') && this.varying(uri, type)),
    };
  }

  private translateType(type: Type): Content {
    const { mapping, wildcards } = contentOf(type, this.context);
    const content = { mapping: { ...mapping, ...factsOfType(type) }, wildcards };
    this.contents.set(type, content);
    return content;
  }

  /** What lets `xsi:type` put another type in the place of this one. */
  private varying(uri: string, type: Type): Varying {
    const base = isComplex(type) || type === 'anyType' ? type : 'anySimpleType';
    const byUri = this.varyings.get(base) ?? new Map<string, Varying>();
    const varying = byUri.get(uri) ?? this.createVarying(uri, base);
    this.varyings.set(base, byUri.set(uri, varying));
    return varying;
  }

  private createVarying(uri: string, base: Type): Varying {
    let known: Variants | undefined;
    const all = (): Variants =>
      (known ??= new Variants(base, this.set, this.prefixes, this.isLossless));
    const mappings = new Map<Type, Mapping>();
    return {
      variantNameOf: (typeUri, local) => all().nameFor(typeUri, local),
      variants: (name) => {
        const type = all().byName.get(name);
        if (type !== undefined && !mappings.has(type)) {
          mappings.set(
            type,
            this.filled(() => this.orRefusal(() => this.variant(uri, type))),
          );
        }
        return type === undefined ? undefined : mappings.get(type);
      },
      // For text they would be all simple types, which would make each printed type a union.
      ...(isComplex(base) && { variantNames: () => [...all().byName.keys()] }),
    };
  }

  private variant(uri: string, type: Type): Mapping {
    const { variants, variantNames, variantNameOf, ...own } = this.inElement(uri, type);
    const isText = own.type !== undefined && own.type !== 'object';
    const content = isText
      ? {
          ...textObject(textTypeOf(type, this.set), this.context),
          ...factsOfType(type),
          skipsUnknownAttributes: own.skipsUnknownAttributes,
        }
      : own;
    const typeName = nameOfType(type);
    const { text, prefix } = this.prefixes.nameOf(typeName, 'element');
    return {
      ...NO_CONTENT,
      ...content,
      readAs: undefined,
      xmlns: new Map([
        [XSI.prefix, XSI.uri],
        [prefix, typeName.uri],
      ]),
      attributes: new Map([[XSI_TYPE.text, { name: XSI_TYPE, text }], ...(own.attributes ?? [])]),
    };
  }

  /** What the app can mend, and will surely meet, stops it at start-up. The rest waits for a document. */
  private orRefusal(translate: () => Mapping, isRequired = false): Mapping {
    const cannotWait = (error: Inexpressible): boolean =>
      error instanceof KeysCollide || (isRequired && error instanceof ImportIsMissing);
    return orRefusal(translate, (error) => this.isStarting && cannotWait(error));
  }
}
