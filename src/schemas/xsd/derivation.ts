// What a complex type takes from the types that it derives from.
import type { Facts } from '../../mapping/facts.js';
import { mappingOf } from '../../mapping/model.js';
import type { SchemaNode } from './documents.js';
import { derivationOf, type SchemaSet, type Type } from './schema-set.js';

export function isComplex(type: Type): type is SchemaNode {
  return typeof type !== 'string' && type.kind === 'complexType';
}

/** The parts of a complex type that count: for each type in its lineage, the base first. */
export function bodiesOf(type: SchemaNode, set: SchemaSet): SchemaNode[] {
  const types = set.lineageOf(type).filter(isComplex);
  return types.map((it) => derivationOf(it) ?? it).reverse();
}

/** The type, and the bases whose content it adds to. A restriction says all its content again. */
function extendedTypesOf(type: SchemaNode, set: SchemaSet): Type[] {
  const lineage = set.lineageOf(type);
  const last = lineage.findIndex((it) => !isComplex(it) || derivationOf(it)?.kind !== 'extension');
  return lineage.slice(0, last + 1);
}

export function extendsAnyType(type: SchemaNode, set: SchemaSet): boolean {
  return extendedTypesOf(type, set).includes('anyType');
}

/** Whether the content is text alone. A `complexContent` extension of such a type adds attributes. */
export function hasSimpleContent(type: SchemaNode, set: SchemaSet): boolean {
  return extendedTypesOf(type, set).some(
    (it) => isComplex(it) && it.child('simpleContent') !== undefined,
  );
}

/** @param orAnyBase Whether a base that the type restricts counts too. */
export function isMixed(type: SchemaNode, set: SchemaSet, orAnyBase: boolean): boolean {
  const types = orAnyBase ? set.lineageOf(type) : extendedTypesOf(type, set);
  const saysMixed = (it: SchemaNode): boolean =>
    it.child('complexContent')?.is('mixed') === true || it.is('mixed');
  return extendsAnyType(type, set) || types.filter(isComplex).some(saysMixed);
}

export function factsOfType(type: Type): Facts {
  if (typeof type === 'string' || type.name === '') return {};
  return mappingOf({
    typeName: type.name,
    typeDocumentation: type.documentation,
    isAbstract: type.is('abstract'),
  });
}
