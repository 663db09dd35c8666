// The order in which an object's fields are written: attributes first, then by `order`.

interface Ranked {
  readonly rank: number;
  readonly role: string;
  readonly isCached: boolean;
}

export interface Arrangement<Slot> {
  readonly keys: readonly string[];
  readonly slots: readonly Slot[];
  /** Whether `slots` has one for each of `keys`, in their order. */
  readonly isAsGiven: boolean;
  readonly hasText: boolean;
}

const MOST_REMEMBERED = 8;
const MOST_REMEMBERED_KEYS = 256;

/** The objects at one place have few sets of keys, so the last few are remembered. */
export class Arrangements<Slot extends Ranked> {
  private readonly recent: Arrangement<Slot>[] = [];

  constructor(private readonly table: { slotFor(key: string): Slot }) {}

  /** For the keys that JSON would write of `object`. */
  of(object: object): Arrangement<Slot> {
    const { recent } = this;
    for (let index = 0; index < recent.length; index++) {
      const arrangement = recent[index] as Arrangement<Slot>;
      if (hasKeys(object, arrangement.keys)) return arrangement;
    }
    const arrangement = arrange(Object.keys(object), this.table);
    const { keys, slots } = arrangement;
    if (keys.length <= MOST_REMEMBERED_KEYS && slots.every((slot) => slot.isCached)) {
      if (recent.unshift(arrangement) > MOST_REMEMBERED) recent.pop();
    }
    return arrangement;
  }
}

export function arrange<Slot extends Ranked>(
  keys: readonly string[],
  table: { slotFor(key: string): Slot },
): Arrangement<Slot> {
  const given = keys.map((key) => table.slotFor(key));
  const slots = given.toSorted((one, other) => one.rank - other.rank);
  return {
    keys,
    slots,
    isAsGiven: slots.every((slot, index) => slot === given[index]),
    hasText: slots.some(({ role }) => role === 'text'),
  };
}

function hasKeys(object: object, keys: readonly string[]): boolean {
  let count = 0;
  for (const key in object) {
    if (Object.prototype.hasOwnProperty.call(object, key) && keys[count++] !== key) return false;
  }
  return count === keys.length;
}
