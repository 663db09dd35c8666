// Picks the branch of a union that a value, or an element, belongs to. This is no validation: a test
// that every branch fails is passed over, and invalid data is left to the app's validator.
import { type Choice, impliesList, type Mapping, type Outline } from '../../mapping/model.js';
import type { Alternatives } from './alternatives.js';
import { admits } from './fitting.js';
import { ElementSample, type Sample, type Shape, ValueSample } from './samples.js';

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
  private readonly labels: Labels | undefined;

  constructor(
    private readonly branches: readonly Shape[],
    private readonly settings: Settings,
  ) {
    this.mappings = branches.map(({ mapping }) => mapping);
    this.labels = this.isMergeable ? labelsOf(branches) : undefined;
  }

  forValue(value: unknown): Mapping | undefined {
    const sample = new ValueSample(value);
    const left = this.narrow(sample, (it) => it, [(it) => sample.isOfKind(it)], []);
    return left.length === 1 || !this.isMergeable ? left[0]?.mapping : undefined;
  }

  forElement(element: Outline): Mapping | undefined {
    const sample = new ElementSample(element);
    const labelled = this.labels && labelledBy(sample, this.labels);
    if (labelled !== undefined && sample.isOfKind(labelled)) return labelled.mapping;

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
    const hasVeryName: Test = ({ mapping }) => mapping.name?.local === element.local;
    const left = this.narrow(
      sample,
      shapeOfElement,
      [isElement, isNamed, isOfKind, isOfKindOrItem],
      this.settings.by === 'tag' ? [isLikely, hasVeryName] : [isLikely],
    );
    if (left.length === 1 || this.settings.by === 'kind') return left[0]?.mapping;
    // In doubt, text that may be a string stays one. The merged mapping sees to that, but has no list.
    if (this.isMergeable || left[0]?.item === undefined) return undefined;
    return (left.find(({ item }) => item?.types.has('string')) ?? left[0]).mapping;
  }

  /** Whether the merged mapping can write a value of any branch. */
  private get isMergeable(): boolean {
    return this.settings.by === 'object' || this.settings.by === 'subtype';
  }

  /**
   * The branches that fit best. There are none if the sample has fields of several.
   * @param shapeOf What of a branch the sample is held against.
   * @param decisive A branch that alone passes these is the one.
   * @param preferences Decide among branches that all fit.
   */
  private narrow(
    sample: Sample,
    shapeOf: (branch: Shape) => Shape,
    decisive: readonly Test[],
    preferences: readonly Test[],
  ): readonly Shape[] {
    let left = this.branches;
    const keep = (test: Test): void => {
      const passing = left.length > 1 ? left.filter((it) => test(shapeOf(it))) : left;
      if (passing.length > 0) left = passing;
    };
    decisive.forEach(keep);
    const isListed: Test = (it) =>
      it.enumerated.every(([key, field]) => admits(field, sample.member(key, it)));
    // A discriminator's default is for a sample that names no other branch.
    const key = left.find(({ defaultFor }) => defaultFor !== undefined)?.defaultFor;
    if (key !== undefined) {
      const isNamed: Test = (it) =>
        it.defaultFor === undefined && sample.member(key, it) !== undefined && isListed(it);
      keep(isNamed);
      keep((it) => it.defaultFor !== undefined);
    }
    keep(isListed);
    if (left.length === 1) return left;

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
    const typed = left.length > 1 ? sample.ofOwnTypes?.(left) : undefined;
    if (typed !== undefined && typed.length > 0) left = typed;
    [listsAll, ...preferences].forEach(keep);

    const [first] = left;
    if (first === undefined || !this.isMergeable) return left;
    // A value with fields of several branches needs the merged mapping, which knows them all.
    const isWhole = listsAll(shapeOf(first)) || first.mapping.hasOtherKeys === true;
    return isWhole ? left : [];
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

/** A property whose text alone tells each branch from all others. It saves the tests of most unions. */
interface Labels {
  readonly key: string;
  readonly branches: ReadonlyMap<unknown, Shape>;
  /** Any of the branches, to find the property by. */
  readonly first: Shape;
}

function labelsOf(branches: readonly Shape[]): Labels | undefined {
  const [first] = branches;
  if (first === undefined) return undefined;
  for (const [key] of first.enumerated) {
    const lists = branches.map(({ mapping }) => mapping.fields?.get(key)?.enumeration);
    const pairs = branches.flatMap(
      (it, index) => lists[index]?.map((label) => [label, it] as const) ?? [],
    );
    const byLabel = new Map(pairs);
    const areDistinct =
      byLabel.size === pairs.length && pairs.every(([it]) => typeof it === 'string');
    if (areDistinct && !lists.includes(undefined)) return { key, branches: byLabel, first };
  }
  return undefined;
}

function labelledBy(sample: Sample, { key, branches, first }: Labels): Shape | undefined {
  const label = sample.member(key, first);
  const branch = branches.get(label);
  // The property may have another name in that branch.
  return branch !== undefined && sample.member(key, branch) === label ? branch : undefined;
}

function isElement({ mapping }: Shape): boolean {
  return (mapping.as ?? 'element') === 'element';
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
