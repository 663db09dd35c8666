import { ClassTypes, designMappingOf, withTypedFields } from '../mapping/class-types.js';
import { classMappingOf } from '../mapping/classes.js';
import { type Choice, type Mapping, NO_MAPPING } from '../mapping/model.js';
import { remembered } from '../mapping/remembered.js';
import { mappingOfProperty } from './dto-property.js';
import { dtoMappingOf } from './mapped-types.js';
import {
  declaredTypeOf,
  decoratedPropertiesOf,
  defaultsOf,
  typeDependsOnData,
  underJsonKeys,
  validationsOf,
} from './metadata.js';
import { previewOf } from './outlines.js';

/** The mappings that request bodies are read with: all that a DTO's decorators and defaults say. */
export class DtoTypes extends ClassTypes {
  /** @param picked By property, the classes that `@Type` functions have picked for one element. */
  protected override typed(prototype: object, picked = new Map<string, unknown>()): Mapping {
    // A mapped type takes any root, unless it names one itself.
    const base = { ...dtoMappingOf(prototype), name: classMappingOf(prototype).name };
    const validations = validationsOf(prototype);
    const defaults = defaultsOf(prototype);
    const listed = new Set([...(base.fields?.keys() ?? []), ...decoratedPropertiesOf(prototype)]);
    const open = [...listed].filter((it) => !picked.has(it) && typeDependsOnData(prototype, it));

    const declaredOf = (name: string): unknown =>
      picked.get(name) ??
      (open.includes(name) ? undefined : declaredTypeOf(prototype, name, () => ({})));
    const mappingsOf = (names: Iterable<string>): Map<string, Mapping> =>
      new Map(
        Array.from(names, (name) => {
          const property = {
            prototype,
            name,
            field: base.fields?.get(name) ?? NO_MAPPING,
            validations: validations.filter(({ propertyName }) => propertyName === name),
            declared: declaredOf(name),
            initial: defaults.get(name),
          };
          return [name, mappingOfProperty(property, this)];
        }),
      );

    // A property with only a default has a type, and still counts as unmapped.
    const unlisted = mappingsOf([...defaults.keys()].filter((it) => !listed.has(it)));
    const mapping: Mapping = {
      ...underJsonKeys(withTypedFields(prototype, base, mappingsOf(listed)), prototype),
      others: (key) => unlisted.get(key) ?? designMappingOf(prototype, key),
    };
    const [next] = open;
    return next === undefined
      ? mapping
      : { ...mapping, choice: this.choiceOfClass(prototype, next, mapping, picked) };
  }

  /** Lets the `@Type` function of `property` pick its class from the element of the whole object. */
  private choiceOfClass(
    prototype: object,
    property: string,
    mapping: Mapping,
    picked: ReadonlyMap<string, unknown>,
  ): Choice {
    const branches = new WeakMap<object, Mapping>();
    return {
      // Nobody can tell beforehand which classes the function will give.
      branches: () => [],
      forElement: (element) => {
        const given = declaredTypeOf(prototype, property, () => previewOf(element, mapping, this));
        const type = typeof given === 'function' ? given : Object;
        return remembered(branches, type, () =>
          this.typed(prototype, new Map(picked).set(property, type)),
        );
      },
    };
  }
}
