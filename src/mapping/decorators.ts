import { anything, aRecord, checkOptions, type Checks, isObject } from '../checks.js';
import { classMappingOf, define, parentOf, prototypeOfClass } from './classes.js';
import { A_LIST, MODEL, NO_MAPPING } from './model.js';
import type { XmlClassMapping, XmlField } from './types.js';

/** Works as a standard decorator and under `experimentalDecorators`. */
export type XmlClassDecorator = (type: object, context?: { readonly kind: 'class' }) => void;

/** For a field, getter or accessor. Works as a standard decorator and under `experimentalDecorators`. */
export interface XmlFieldDecorator {
  (value: unknown, context: { readonly kind: 'field' | 'getter' | 'accessor' }): void;
  (prototype: object, key: string, descriptor?: PropertyDescriptor): void;
}

/**
 * Names the element of an instance when it is the root of a document, or an item of a root list.
 * @example `@XmlRootElement('post', { xmlns: 'urn:blog' })`
 */
export function XmlRootElement<T = unknown>(
  name: string,
  mapping?: Omit<XmlClassMapping<T>, 'root'>,
): XmlClassDecorator {
  classDecoratorIsComing = true;
  return (type, context) => {
    classDecoratorIsComing = false;
    const prototype = prototypeOfClass(type, 'What @XmlRootElement decorates');
    const className = (type as { name: string }).name;
    const holder = context === undefined ? prototype : metadataOf(context as ClassDecoratorContext);
    failedFields.get(holder)?.(className);
    const literal = { ...aRecord(mapping ?? {}, `The mapping of ${className}`), root: name };
    define(holder, literal, className, classMappingOf(parentOf(prototype)));
  };
}

type Typed = 'type' | 'fractionDigits';

// `Parameters<typeof XmlElement>` takes the last overload, so the one with a name comes last.

/**
 * Makes the field an element with these options.
 * @example `@XmlElement({ type: 'decimal' })`
 */
export function XmlElement<T = unknown>(field: XmlField<T>): XmlFieldDecorator;
/**
 * Makes the field an element. Without a name, the element is named after the field.
 * @example `@XmlElement('dc:creator')`, `@XmlElement('total', { type: 'decimal' })`
 */
export function XmlElement<T = unknown>(name?: string, field?: XmlField<T>): XmlFieldDecorator;
export function XmlElement(first?: unknown, second?: unknown): XmlFieldDecorator {
  return fieldDecorator((place) => named(first, second, place));
}

/**
 * Makes the field an attribute with these options.
 * @example `@XmlAttribute({ type: 'date' })`
 */
export function XmlAttribute(
  options: Pick<XmlField, 'name' | Typed | 'omitEmpty'>,
): XmlFieldDecorator;
/**
 * Makes the field an attribute. Without a name, the attribute is named after the field.
 * @example `@XmlAttribute()`, `@XmlAttribute('ref')`
 */
export function XmlAttribute(
  name?: string,
  options?: Pick<XmlField, Typed | 'omitEmpty'>,
): XmlFieldDecorator;
export function XmlAttribute(first?: unknown, second?: unknown): XmlFieldDecorator {
  return fieldDecorator((place) => ({
    ...only(['name', ...TYPED, 'omitEmpty'], named(first, second, place), place),
    as: 'attribute',
  }));
}

/** Makes the field the text of the element that holds it, as `5` is in `<weight unit="kg">5</weight>`. */
export function XmlText(options?: Pick<XmlField, 'cdata' | Typed>): XmlFieldDecorator {
  return fieldDecorator((place) => ({ ...only(['cdata', ...TYPED], options, place), as: 'text' }));
}

/**
 * Marks the field as a list, and says how its items are named and whether an element wraps them.
 * @example `@XmlArray({ item: 'tag', wrapped: false })`
 */
export function XmlArray(
  options?: Pick<XmlField, 'name' | 'item' | 'wrapped' | Typed | 'omitEmpty'>,
): XmlFieldDecorator {
  const names = ['name', 'item', 'wrapped', ...TYPED, 'omitEmpty'];
  return fieldDecorator((place) => ({ ...only(names, options, place), [MODEL]: A_LIST }));
}

/** Leaves the field out of the XML. It protects nothing: the JSON still has the field. */
export function XmlIgnore(): XmlFieldDecorator {
  return fieldDecorator(() => ({ ignore: true }));
}

type Literal = Readonly<Record<string, unknown>>;

const TYPED = ['type', 'fractionDigits'];

/** From `(name, options)` or `(options)`. */
function named(first: unknown, second: unknown, place: string): Literal {
  if (isObject(first) && second === undefined) return aRecord(first, place);
  return { ...aRecord(second ?? {}, place), ...(first !== undefined && { name: first }) };
}

function only(names: readonly string[], given: unknown, place: string): Literal {
  const checks: Checks<Literal> = Object.fromEntries(names.map((it) => [it, anything]));
  return checkOptions(checks, given, place);
}

// A standard decorator on a field cannot know its class's name. If the class has a decorator too,
// a failure is repeated there, with the name.
let classDecoratorIsComing = false;
const failedFields = new WeakMap<object, (className: string) => void>();

function fieldDecorator(literalAt: (place: string) => Literal): XmlFieldDecorator {
  return (target: unknown, member: unknown) => {
    if (!isObject(member)) {
      const isStatic = typeof target === 'function';
      const { name } = isStatic ? target : (target as object).constructor;
      const known = isStatic ? NO_MAPPING : classMappingOf(target as object);
      addField(target as object, { name: member, static: isStatic }, literalAt, name, known);
      return;
    }
    const context = member as ClassFieldDecoratorContext<object>;
    const holder = metadataOf(context);
    const add = (className: string): void => addField(holder, context, literalAt, className);
    try {
      add('class');
    } catch (error) {
      if (!classDecoratorIsComing) throw error;
      failedFields.set(holder, add);
      context.addInitializer(() => add('class'));
    }
  };
}

/** What the decorators on each field have said so far, since several may share one. */
const fieldLiterals = new WeakMap<object, Readonly<Record<string, Literal>>>();

function addField(
  holder: object,
  member: { name: unknown; static: boolean; private?: boolean; kind?: string },
  literalAt: (place: string) => Literal,
  className: string,
  known = NO_MAPPING,
): void {
  const key = member.name;
  const place = `${className}.fields.${String(key)}`;
  if (typeof key !== 'string' || member.static || member.private || member.kind === 'method') {
    throw new TypeError(`${place} must be a public field or getter of the instance`);
  }
  const before = fieldLiterals.get(holder) ?? {};
  const added = literalAt(place);
  for (const [option, value] of Object.entries(before[key] ?? {})) {
    if (option in added && added[option] !== value) {
      throw new TypeError(`${place} has two decorators that disagree on '${option}'`);
    }
  }
  const literal = { ...before[key], ...added };
  define(holder, { fields: { [key]: literal } }, className, known);
  fieldLiterals.set(holder, { ...before, [key]: literal });
}

function metadataOf({ metadata }: { metadata?: object | undefined }): object {
  if (metadata !== undefined) return metadata;
  throw new TypeError('Standard XML decorators need decorator metadata: TypeScript 5.2 or later');
}
