// class-transformer has no public way to ask for its metadata, and ships no types at this path.
declare module 'class-transformer/cjs/storage.js' {
  interface Exposure {
    readonly propertyName?: string;
    readonly options?: { readonly name?: string };
  }

  export const defaultMetadataStorage: {
    readonly _typeMetadatas: ReadonlyMap<abstract new () => unknown, ReadonlyMap<string, unknown>>;
    findTypeMetadata(
      type: unknown,
      property: string,
    ): { typeFunction?: (context: object) => unknown } | undefined;
    findExposeMetadata(type: unknown, property: string): Exposure | undefined;
    getExposedMetadatas(type: unknown): Exposure[];
  };
}
