/** A schema document as a validator gets it. */
export interface SchemaFile {
  /** What the other files call it in their `schemaLocation`. It says nothing about the server. */
  readonly name: string;
  /** The file that it was made from, whose line numbers it keeps. Unset if it only joins others. */
  readonly path: string | undefined;
  readonly text: string;
  /** For each namespace that it imports and that no file has: what the user should do. */
  readonly remedies?: ReadonlyMap<string, string>;
}

/**
 * All that `fromXsd` has loaded, as files that refer to nothing but each other. The first is the
 * main one. They are made on demand, since most apps do not validate.
 */
export type SchemaFiles = () => readonly [SchemaFile, ...SchemaFile[]];
