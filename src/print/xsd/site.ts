// A place in the document, with all that the options say about it.
import { classMappingOf, prototypeOfClass } from '../../mapping/classes.js';
import { wrappedIfAsked } from '../../mapping/layers.js';
import {
  itemMappingOf,
  type Mapping,
  mappingOf,
  merge,
  NO_MAPPING,
  withBranch,
} from '../../mapping/model.js';
import type { Resolvers } from '../../mapping/resolvers.js';
import type { Nulls, Unmapped } from '../../mapping/types.js';
import type { Naming } from '../../options/naming.js';
import { pathOf, type Step } from '../../xml/error.js';
import type { Name } from '../../xml/names.js';
import { XML_URI } from '../../xml/namespaces.js';
import type { Described } from '../described.js';

/** The options that hold for the whole document. */
export interface Rules {
  readonly naming: Naming;
  readonly nulls: Nulls;
  readonly resolvers: Resolvers | undefined;
  /** Whether an empty element may hold whitespace, as under `empty: 'full'`. */
  readonly indentsEmpty: boolean;
}

/** What an element hands down to those inside it. */
export interface Surroundings {
  readonly rules: Rules;
  /** URIs by prefix. */
  readonly scope: ReadonlyMap<string, string>;
  readonly omitEmpty: boolean;
  readonly unmapped: Unmapped;
  readonly path: readonly Step[];
}

/**
 * A place in the document, seen from two sides. A schema with no `xml` keyword says what a value is
 * and nothing about how it is written, so the two cannot be one mapping.
 */
export class Site implements Surroundings {
  readonly rules: Rules;
  readonly scope: ReadonlyMap<string, string>;
  readonly omitEmpty: boolean;
  readonly unmapped: Unmapped;
  readonly path: readonly Step[];
  /** The mapping that the writer follows, with that of the value's class. */
  readonly written: Mapping;
  readonly ofClass: Mapping;
  /** The prototype of the value's class, if it has one. */
  readonly prototype: object | undefined;

  /** @param own The written mapping without that of the value's class. */
  constructor(
    readonly value: Described,
    readonly own: Mapping,
    private readonly around: Surroundings,
    private readonly steps: readonly Step[] = [],
  ) {
    const type = value.kind === 'list' ? undefined : value.mapping.type;
    this.prototype =
      typeof type === 'function' ? prototypeOfClass(type(), 'What a type returns') : undefined;
    this.ofClass = classMappingOf(this.prototype ?? null);
    this.written = merge(mappingOf({ ...this.ofClass, name: undefined }), own);
    const { xmlns = [], omitEmpty = around.omitEmpty, unmapped = around.unmapped } = this.written;
    this.rules = around.rules;
    this.scope = new Map([...around.scope, ...xmlns]);
    this.omitEmpty = omitEmpty;
    this.unmapped = unmapped;
    this.path = [...around.path, ...steps];
  }

  get nulls(): NonNullable<Mapping['nulls']> {
    return this.written.nulls ?? this.rules.nulls;
  }

  /** This site once for each branch of its union, or else alone. */
  get alternatives(): readonly Site[] {
    const { value, own, around, steps } = this;
    const written = own.choice?.branches().map((it) => wrappedIfAsked(it, this.rules.naming.lists));
    const sites = value.branches.flatMap((branch, index) => {
      const chosen = written?.[index];
      return new Site(branch, chosen ? withBranch(own, chosen) : own, around, steps).alternatives;
    });
    return sites.length === 0 ? [this] : sites;
  }

  field(key: string): Site {
    const { fields, others } = this.written;
    const own = fields?.get(key) ?? others?.(key) ?? NO_MAPPING;
    return new Site(this.value.field(key), wrappedIfAsked(own, this.rules.naming.lists), this, [
      key,
    ]);
  }

  /** @param list The written mapping, with `wrapped` as it holds here. */
  item(list: Mapping): Site {
    return new Site(this.value.item, itemMappingOf(list), this, [0]);
  }

  /** The namespace that a name has here. */
  uriOf({ prefix, text }: Name, role: 'element' | 'attribute'): string {
    if (prefix === '') return role === 'element' ? (this.scope.get('') ?? '') : '';
    const uri = prefix === 'xml' ? XML_URI : this.scope.get(prefix);
    return uri ?? this.refuse(`the prefix of ${text} is not declared`, 'Add it to xmlns');
  }

  refuse(cause: string, remedy: string): never {
    const place = this.path.length === 0 ? 'the root' : pathOf(this.path);
    throw new TypeError(`toXsd cannot describe ${place}: ${cause}. ${remedy}.`);
  }
}
