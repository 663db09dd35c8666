// An XSD as it will be printed.
import type { TextType } from './text-types.js';

export interface SimpleType extends TextType {
  readonly kind: 'simple';
  /** Unset for a built-in type, which is the one of `bases`. */
  readonly name: string | undefined;
}

export interface ComplexType {
  readonly kind: 'complex';
  /** Unset for a type that only the root has, which is then declared inside it. */
  name: string | undefined;
  readonly documentation: string | undefined;
  readonly attributes: AttributeDeclaration[];
  /** The namespaces of attributes that are allowed with no declaration. */
  readonly openNamespaces: Set<string>;
  readonly elements: ElementDeclaration[];
  /** How many of `elements` come first, and always in this order. */
  orderedCount: number;
  /** Whether elements of any name may follow them. */
  isOpen: boolean;
  /** `mixed` is any text, which may stand beside elements. */
  text: SimpleType | 'mixed' | undefined;
  /** Set once a null turns out to be written with this type. Even a nil element must have the required attributes. */
  mayLackAttributes: boolean;
  mayLackElements: boolean;
}

export type Type = SimpleType | ComplexType | 'anyType';

interface Declaration {
  readonly name: string;
  /** Whether it is in the schema's namespace, and not in none. */
  readonly isQualified: boolean;
  readonly isRequired: boolean;
  readonly documentation: string | undefined;
}

export interface AttributeDeclaration extends Declaration {
  readonly type: SimpleType;
  readonly fixed: string | undefined;
}

export interface ElementDeclaration extends Declaration {
  readonly type: Type;
  readonly repeats: boolean;
  readonly isNillable: boolean;
}

export interface Schema {
  /** Empty for none. */
  readonly namespace: string;
  readonly roots: readonly ElementDeclaration[];
  readonly types: readonly (SimpleType | ComplexType)[];
}
