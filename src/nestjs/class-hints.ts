// What class-transformer and class-validator know about a DTO.
import { defaultMetadataStorage } from 'class-transformer/cjs/storage.js';
import { type ClassHints, mappingOfType } from '../mapping/class-types.js';
import type { Mapping } from '../mapping/model.js';

interface Validation {
  readonly propertyName: string;
  readonly name?: string | undefined;
  readonly each?: boolean | undefined;
}

interface ValidatorStorage {
  getTargetValidationMetadatas(
    type: unknown,
    schema: string,
    always: boolean,
    strict: boolean,
  ): Validation[];
}

/** For `number | null` or `number[]`, TypeScript notes too little, and the validator says the rest. */
const BY_VALIDATOR: Partial<Record<string, Mapping>> = {
  isInt: { type: 'number' },
  isNumber: { type: 'number' },
  isBoolean: { type: 'boolean' },
  isString: { type: 'string' },
  isArray: { list: true },
};

function validationsOf({ constructor }: object): Validation[] {
  // class-validator keeps its storage here, so it need not be installed.
  const { classValidatorMetadataStorage: storage } = globalThis as {
    classValidatorMetadataStorage?: ValidatorStorage;
  };
  return storage?.getTargetValidationMetadatas(constructor, '', true, false) ?? [];
}

/** The class that `@Type` gives a property. */
export function declaredTypeOf(prototype: object, property: string, object: object = {}): unknown {
  const metadata = defaultMetadataStorage.findTypeMetadata(prototype.constructor, property);
  return metadata?.typeFunction?.({ newObject: {}, object, property });
}

export const NEST_HINTS: ClassHints = {
  propertiesOf(prototype) {
    const exposed = defaultMetadataStorage.getExposedMetadatas(prototype.constructor);
    const ofTypes = [...defaultMetadataStorage._typeMetadatas]
      .filter(([type]) => type === prototype.constructor || prototype instanceof type)
      .flatMap(([, byProperty]) => [...byProperty.keys()]);
    return [
      ...[...exposed, ...validationsOf(prototype)].flatMap((it) => it.propertyName ?? []),
      ...ofTypes,
    ];
  },

  keyOf(prototype, property) {
    return (
      defaultMetadataStorage.findExposeMetadata(prototype.constructor, property)?.options?.name ??
      property
    );
  },

  typeOf(prototype, property) {
    const validations = validationsOf(prototype).filter((it) => it.propertyName === property);
    const validated = validations.map(({ name = '' }) => BY_VALIDATOR[name]);
    return Object.assign(
      {},
      ...validated,
      mappingOfType(declaredTypeOf(prototype, property)),
    ) as Mapping;
  },
};
