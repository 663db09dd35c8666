// Picks the branch of a union that a value, or an element, belongs to. This is no validation: a test
// that every branch fails is passed over, and invalid data is left to the app's validator.
import { type Choice, impliesList, type Mapping, type Outline } from '../../mapping/model.js';
import type { Alternatives } from './alternatives.js';
import { admits, ElementSample, type Sample, type Shape, ValueSample } from './samples.js';

type Test = (branch: Shape) => boolean;

interface Settings {
  readonly by: Alternatives['by'];
  readonly isRoot: boolean;
}

/** @param make Is called once, when a branch is first needed. */
export function choiceAmong(make: () => readonly Shape[], settings: Settings): Choice {
  let picker: Picker | undefined;
  const ready = (): Picker => (picker ??= new Picker(make(), settings));
  return {
    branches: () => ready().mappings,
    forValue: (value) => ready().forValue(value),
    forElement: (element) => ready().forElement(element),
  };
}

class Picker {
  readonly mappings: readonly Mapping[];

  constructor(
    private readonly branches: readonly Shape[],
    private readonly settings: Settings,
  ) {
    this.mappings = branches.map(({ mapping }) => mapping);
  }

  forValue(value: unknown): Mapping | undefined {
    const sample = new ValueSample(value);
    return this.pick(sample, (it) => it, [(it) => sample.isOfKind(it)], []);
  }

  forElement(element: Outline): Mapping | undefined {
    const sample = new ElementSample(element);
    const isOfKind: Test = (it) => sample.isOfKind(it);
    const isNamed: Test = ({ mapping }) => (mapping.name?.local ?? element.local) === element.local;
    // Under the option `lists`, the element may be an item although the mapping does not say so.
    const isOfKindOrItem: Test = (it) =>
      isOfKind(it) || (it.item !== undefined && isOfKind(it.item));
    const isLikely: Test = ({ item }) =>
      item === undefined || this.holdsItems(element, sample, item);
    // The merged mapping reads what no branch does, such as text beside attributes.
    const fitsAny = this.branches.some((it) => isOfKindOrItem(shapeOfElement(it)));
    if (!fitsAny && this.settings.by !== 'tag') return undefined;
    return this.pick(sample, shapeOfElement, [isNamed, isOfKind, isOfKindOrItem], [isLikely]);
  }

  /**
   * @param shapeOf What of a branch the sample is held against.
   * @param decisive A branch that alone passes these is the one.
   * @param preferences Decide among branches that all fit.
   */
  private pick(
    sample: Sample,
    shapeOf: (branch: Shape) => Shape,
    decisive: readonly Test[],
    preferences: readonly Test[],
  ): Mapping | undefined {
    let left = this.branches;
    const keep = (test: Test): void => {
      const passing = left.length > 1 ? left.filter((it) => test(shapeOf(it))) : left;
      if (passing.length > 0) left = passing;
    };
    decisive.forEach(keep);
    keep((it) => it.enumerated.every(([key, field]) => admits(field, sample.member(key, it))));
    if (left.length === 1) return left[0]?.mapping;

    const listed = sample.names.filter((name) =>
      left.some((it) => hasFittingField(sample, name, shapeOf(it))),
    );
    const listsAll: Test = (it) => listed.every((name) => sample.keyOf(name, it) !== undefined);
    keep((it) => hasRequiredFields(sample, it));
    keep(
      (it) =>
        it.mapping.hasOtherKeys !== false ||
        sample.names.every((name) => sample.keyOf(name, it) !== undefined),
    );
    keep((it) =>
      [...(it.mapping.fields ?? [])].every(([key, field]) => admits(field, sample.member(key, it))),
    );
    [listsAll, ...preferences].forEach(keep);

    const [first, second] = left;
    const { by } = this.settings;
    if (first === undefined || by === 'tag' || by === 'kind') return first?.mapping;
    // A value with fields of several branches needs the merged mapping, which knows them all.
    const isWhole = listsAll(shapeOf(first)) || first.mapping.hasOtherKeys === true;
    return second === undefined && isWhole ? first.mapping : undefined;
  }

  /** Whether the children are named as the items of a list are, and not as the keys of an object. */
  private holdsItems({ local }: Outline, { children }: ElementSample, item: Shape): boolean {
    const [first, second] = children;
    if (first === undefined) return true;
    if (children.some((child) => child.local !== first.local)) return false;
    const usualName = this.settings.isRoot || local === 'entry' ? 'item' : local;
    return second !== undefined || first.local === (item.mapping.name?.local ?? usualName);
  }
}

/** An unwrapped list has no element of its own, so an element is one of its items. */
function shapeOfElement(branch: Shape): Shape {
  return branch.mapping.wrapped === false ? (branch.item ?? branch) : branch;
}

function hasFittingField(sample: Sample, name: string, shape: Shape): boolean {
  const key = sample.keyOf(name, shape);
  const { fields, others, hasOtherKeys } = shape.mapping;
  if (key === undefined) return others !== undefined && hasOtherKeys === true;
  return admits(fields?.get(key) ?? {}, sample.member(key, shape));
}

function hasRequiredFields(sample: Sample, shape: Shape): boolean {
  return [...(shape.mapping.fields ?? [])].every(([key, field]) => {
    const mayLeaveNoTrace = field.nullable === true || impliesList(field) === true;
    return field.required !== true || mayLeaveNoTrace || sample.member(key, shape) !== undefined;
  });
}
