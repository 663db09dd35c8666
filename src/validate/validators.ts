// The validator of each `fromXsd` result, compiled once.
import { MODEL, type WithModel } from '../mapping/model.js';
import { remembered } from '../mapping/remembered.js';
import type { SchemaFiles } from '../mapping/schema-files.js';
import type { CheckedOptions } from '../options/options.js';
import { loadLibxml2, requireLibxml2, type Validator } from './libxml2.js';

const validators = new WeakMap<SchemaFiles, Promise<Validator>>();

/** Undefined unless the options, or their `schema`, come from `fromXsd`. */
export function schemaFilesIn(options: CheckedOptions): SchemaFiles | undefined {
  const schema: WithModel = options.schema ?? {};
  return options[MODEL]?.schemaFiles ?? schema[MODEL]?.schemaFiles;
}

/**
 * Throws a TypeError if these options cannot be validated by.
 * @param user The function or the option that asks, for the message.
 */
export function requireSchemaFiles(options: CheckedOptions, user: string): SchemaFiles {
  const files = schemaFilesIn(options);
  if (files === undefined) {
    throw new TypeError(
      `${user} needs an XML Schema; give it the options that fromXsd returns, as in { ...fromXsd(file, { root }) }`,
    );
  }
  if (!validators.has(files)) requireLibxml2(user);
  return files;
}

/** Rejects, each time, if the schema cannot be compiled. */
export function validatorOf(files: SchemaFiles): Promise<Validator> {
  return remembered(validators, files, () => loadLibxml2().then((it) => it.compile(files())));
}

/** Compiles ahead of the first request, so that a fault in the schema shows at start-up. */
export function prepareValidator(files: SchemaFiles): void {
  if (validators.has(files)) return;
  validatorOf(files).catch((error: unknown) => process.emitWarning(error as Error));
}
