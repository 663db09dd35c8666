import {
  ClassSerializerInterceptor,
  type ClassSerializerContextOptions,
  type PlainLiteralObject,
} from '@nestjs/common';
import { hasOwnRoot } from '../builder/node.js';
import { Provenances } from './provenance.js';
import { type Executor, findExecutors, watching } from './watching.js';

/**
 * Use this in place of Nest's ClassSerializerInterceptor. It gives the same JSON, and the XML keeps
 * the mappings of your classes, which Nest's plain copies would lose.
 * @example app.useGlobalInterceptors(new XmlSerializerInterceptor(app.get(Reflector)))
 */
export class XmlSerializerInterceptor extends ClassSerializerInterceptor {
  private executors: Executor | undefined;

  override serialize(
    response: PlainLiteralObject | PlainLiteralObject[],
    options: ClassSerializerContextOptions,
  ): PlainLiteralObject | PlainLiteralObject[] {
    return hasOwnRoot(response) ? response : super.serialize(response, options);
  }

  override transformToPlain(
    original: unknown,
    options: ClassSerializerContextOptions,
  ): PlainLiteralObject {
    const serialize = (): PlainLiteralObject => super.transformToPlain(original, options);
    this.executors ??= findExecutors(() => super.transformToPlain({}, {}));
    if (this.executors === undefined) return serialize();
    const provenances = new Provenances();
    return watching(this.executors, (step) => provenances.note(step), serialize);
  }
}
