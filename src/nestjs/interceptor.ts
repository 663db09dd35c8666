import {
  ClassSerializerInterceptor,
  type ClassSerializerContextOptions,
  type PlainLiteralObject,
} from '@nestjs/common';
import { hasOwnRoot } from '../builder/node.js';
import { noteClasses } from './provenance.js';

/**
 * Nest's ClassSerializerInterceptor, whose copies keep the XML mappings of their classes.
 * @example app.useGlobalInterceptors(new XmlSerializerInterceptor(app.get(Reflector)))
 */
export class XmlSerializerInterceptor extends ClassSerializerInterceptor {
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
    const copy = super.transformToPlain(original, options);
    noteClasses(copy, original, options.type, options.ignoreDecorators !== true);
    return copy;
  }
}
