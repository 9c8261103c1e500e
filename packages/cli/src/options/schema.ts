import { CreekError, didYouMean } from '@creek-system-test/model';
import { z } from 'zod';
import { FLAG_NAMES, FLAGS, type Flag, type FlagName, type GivenOptions } from './flags';

const texts = [z.string(), z.array(z.string())] as const;

function schemaOf({ value, kind }: Flag): z.ZodType {
  if (value === undefined) return z.boolean('must be true or false');
  if (kind === 'repeated') return z.union(texts, 'must be text or a list of texts');
  if (kind === 'pairs') {
    return z.union([...texts, z.record(z.string(), z.string())], 'must be text, or a list or an object of texts');
  }
  return z.union([z.string(), z.number()], `must be ${kind === 'number' ? 'a number' : 'text'}`);
}

/** A strict object whose complaint about an unknown name suggests a known one. */
export function knownFields<Shape extends z.ZodRawShape>(shape: Shape): z.ZodObject<Shape, z.core.$strict> {
  return z.strictObject(shape, {
    error: (issue) =>
      issue.code === 'unrecognized_keys'
        ? issue.keys.map((key) => `has no "${key}". ${didYouMean(key, Object.keys(shape), 'names')}`).join(' It ')
        : 'must be an object',
  });
}

function flagShape(names: readonly FlagName[]): z.ZodRawShape {
  return Object.fromEntries(names.map((name) => [name, schemaOf(FLAGS[name]).optional()]));
}

export const runOptionsSchema: z.ZodType<GivenOptions> = knownFields({
  ...flagShape(FLAG_NAMES),
  noSettle: z.boolean('must be true or false').optional(),
});

export const flagDefaultsSchema: z.ZodType<GivenOptions> = knownFields(
  flagShape(FLAG_NAMES.filter((name) => name !== 'root' && name !== 'update')),
);

/** The complaints never quote a value, which may be a password. */
export function checked<T>(schema: z.ZodType<T>, value: unknown, subject: string): T {
  const result = schema.safeParse(value);
  if (result.success) return result.data;
  throw new CreekError(
    result.error.issues.map(({ path, message }) => ({
      message: `${subject}${path.length > 0 ? `: ${path.join('.')}` : ''} ${message}${/[.?]$/.test(message) ? '' : '.'}`,
    })),
  );
}
