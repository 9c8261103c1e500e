import type { Located, Node } from '@creek-system-test/model';
import { z } from 'zod';
import type { TemplatePart } from '../nodes';

export type FieldKind = 'data' | 'pattern' | 'duration' | 'located' | 'path' | 'recordFile' | 'template';

/** The mark is zod metadata: that survives `describe` and `refine`, and other copies of this package see it too. */
export const FIELD_MARK = 'creekField';

/** Zod merges a schema's metadata anew on each request, and this is asked for every value. */
const kinds = new WeakMap<z.core.$ZodType, FieldKind | undefined>();

export function fieldKindOf(schema: z.core.$ZodType): FieldKind | undefined {
  if (!['custom', 'object'].includes(schema._zod.def.type)) return undefined;
  if (!kinds.has(schema)) kinds.set(schema, z.globalRegistry.get(schema)?.[FIELD_MARK] as FieldKind | undefined);
  return kinds.get(schema);
}

function marked<T>(kind: FieldKind, fits: (input: unknown) => boolean): z.ZodType<T> {
  return z.custom<T>(fits).meta({ [FIELD_MARK]: kind });
}

function has(property: string): (input: unknown) => boolean {
  return (input) => typeof input === 'object' && input !== null && property in input && 'location' in input;
}

/** Parts for the zod schema of an input, an expectation or an option, for what plain zod cannot say. */
export const field = {
  /** Any value, exact and with its locations. A null is a null node, not an absent field. */
  data: (): z.ZodType<Node> => marked('data', has('kind')),
  /** Like `data`, and it may hold matchers and `!capture`. */
  pattern: (): z.ZodType<Node> => marked('pattern', has('kind')),
  /** In milliseconds. */
  duration: (): z.ZodType<number> => marked('duration', (input) => typeof input === 'number'),
  /** What `schema` gives, with the place where it is written. */
  located: <T>(schema: z.ZodType<T>): z.ZodType<Located<T>> =>
    z.object({ value: schema, location: z.custom() }).meta({ [FIELD_MARK]: 'located' }) as z.ZodType<Located<T>>,
  /** An absolute path that exists, written relative to the test file. `--watch` watches it. */
  path: (): z.ZodType<Located<string>> => marked('path', has('value')),
  /** A `path` for `readRecordFile`. Its syntax is checked at load time. */
  recordFile: (): z.ZodType<Located<string>> => marked('recordFile', has('value')),
  /** Text in parts, so that those which came from variables can be encoded. */
  template: (): z.ZodType<Located<readonly TemplatePart[]>> => marked('template', has('value')),
};
