// A value that may be anything can still have hints at its type: from the other branches of its
// union, and from keywords such as `maximum`, `not` and `then`. Text that fits a hint is read as that
// type, so that a validator checks it as it would the JSON. Other text stays text.
import { type Allowed, allowedByEither } from './allowed.js';
import { childrenOf, type Located, type Term } from './schemas.js';

const CONDITIONAL = ['if', 'then', 'else', 'not', 'dependentSchemas', 'dependencies'];

const OF_NUMBERS = ['minimum', 'maximum', 'exclusiveMinimum', 'exclusiveMaximum', 'multipleOf'];

export class Hints {
  types: Allowed = new Map();
  /** Whether the types come from a union with a branch that takes anything. */
  areFromUnion = false;
  /** The schemas that may or may not hold for the value. They are gathered after all that do. */
  readonly conditional: (readonly Term[])[] = [];
  readonly properties = new Map<string, readonly Term[]>();

  addKeywords(located: Located): void {
    if (OF_NUMBERS.some((it) => it in located.schema)) {
      this.addTypes(new Map([['number', undefined]]));
    }
    const children = CONDITIONAL.flatMap((keyword) => childrenOf(located, keyword));
    this.conditional.push(...children.map(([, child]) => [child]));
  }

  addTypes(types: Allowed): void {
    this.types = allowedByEither([this.types, types].filter(({ size }) => size > 0));
  }

  addProperties(properties: ReadonlyMap<string, readonly Term[]>): void {
    for (const [key, terms] of properties) {
      this.properties.set(key, [...(this.properties.get(key) ?? []), ...terms]);
    }
  }
}
