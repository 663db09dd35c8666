// What an object needs beside its fields, so that its element can be written again without loss.

/** The keys of an element's children, in the order in which they came. */
export const ORDER_KEY = 'xmlOrder';
/** The child elements that no field takes. */
export const ELEMENTS_KEY = 'xmlElements';
/** The attributes that no field takes, and the namespace declarations that values need. */
export const ATTRIBUTES_KEY = 'xmlAttributes';
/** True in the object of a nil element that has attributes. */
export const NIL_KEY = 'xsiNil';

/** Whether a name in this namespace may stand at some place. */
export type Admits = (uri: string) => boolean;

/**
 * Is told the children of one element in turn, and gives the key of the field that each stands for.
 * That is `xmlElements` for one that no field declares, and undefined for one that is not allowed.
 */
export type ChildSorter = (uri: string, local: string) => string | undefined;

/** Which of the keys above an object may have. */
export interface Lossless {
  readonly hasOrder: boolean;
  readonly elements: { readonly admits: Admits } | undefined;
  readonly attributes: OpenAttributes | undefined;
}

export interface OpenAttributes {
  /** It admits nothing where the key is only there for the declarations that values need. */
  readonly admits: Admits;
  /** The URIs of the prefixes that we write ourselves, which `xmlAttributes` must leave as they are. */
  readonly ownNamespaces: ReadonlyMap<string, string>;
}

/** Whether `key` has its meaning above in the objects of a mapping. */
export function isLosslessKey(
  key: string,
  { lossless, hasNilKey }: { lossless?: Lossless | undefined; hasNilKey?: boolean | undefined },
): boolean {
  if (key === NIL_KEY) return hasNilKey === true;
  if (key === ORDER_KEY) return lossless?.hasOrder === true;
  if (key === ELEMENTS_KEY) return lossless?.elements !== undefined;
  return key === ATTRIBUTES_KEY && lossless?.attributes !== undefined;
}

/** An entry of `xmlElements`. Its attributes include the declarations of its prefixes. */
export interface ForeignElement {
  name: string;
  attributes?: Record<string, string>;
  content?: (ForeignElement | string)[];
}
