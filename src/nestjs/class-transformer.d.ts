// class-transformer has no public way to ask for its metadata, and ships no types at this path.
declare module 'class-transformer/cjs/storage.js' {
  /** What one decorator has noted. */
  export interface Rule {
    readonly target: unknown;
    /** Unset for a decorator on the class. */
    readonly propertyName?: string | undefined;
    readonly options?: object | undefined;
  }

  export interface ExposeRule extends Rule {
    readonly options?: { readonly name?: string };
  }

  export interface Discriminator {
    readonly property: string;
    readonly subTypes: readonly { readonly name: unknown; readonly value: unknown }[];
  }

  export interface TypeRule extends Rule {
    readonly typeFunction?: ((context: object) => unknown) | undefined;
    readonly options?: { readonly discriminator?: Partial<Discriminator> };
  }

  /** By class, then by property. */
  type Rules<T> = ReadonlyMap<unknown, ReadonlyMap<string, T>>;

  export const defaultMetadataStorage: {
    readonly _typeMetadatas: Rules<TypeRule>;
    readonly _exposeMetadatas: Rules<ExposeRule>;
    readonly _excludeMetadatas: Rules<Rule>;
    readonly _transformMetadatas: Rules<readonly Rule[]>;
    findTypeMetadata(type: unknown, property: string): TypeRule | undefined;
    findExposeMetadata(type: unknown, property: string): ExposeRule | undefined;
  };
}
