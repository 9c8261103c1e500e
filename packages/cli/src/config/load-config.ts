import path from 'node:path';
import type { ModuleLoader } from '@creek-system-test/executor';
import type { Extension } from '@creek-system-test/extension';
import { CreekError, problemsOf } from '@creek-system-test/model';
import { z } from 'zod';
import type { GivenOptions } from '../options/flags';
import { checked, flagDefaultsSchema, knownFields } from '../options/schema';
import type { Config } from './define-config';
import { MECHANISMS } from './kafka-security';

export type LoadedConfig = Omit<Config, 'defaults'> & { readonly defaults?: GivenOptions };

const text = z.string('must be text').optional();
const texts = z.array(z.string('must be text'), 'must be a list of texts').optional();
const extension = z.custom<Extension>(
  (value) => typeof value === 'object' && value !== null && 'name' in value && typeof value.name === 'string',
  'must be an extension: the result of defineExtension(), or of calling the function that makes one',
);
const tls = knownFields({ ca: text, cert: text, key: text, rejectUnauthorized: z.boolean().optional() });
const mechanism = z.enum(MECHANISMS, `must be one of ${MECHANISMS.join(', ')}`).optional();

const configSchema: z.ZodType<LoadedConfig> = knownFields({
  descriptors: texts,
  packages: texts,
  extensions: z.array(extension, 'must be a list').optional(),
  defaults: flagDefaultsSchema.optional(),
  kafka: knownFields({
    tls: z.union([z.boolean(), tls], 'must be true, or { ca, cert, key, rejectUnauthorized }').optional(),
    sasl: knownFields({ mechanism, username: text, password: text }).optional(),
  }).optional(),
});

export async function loadConfig(file: string | undefined, loader: ModuleLoader): Promise<LoadedConfig> {
  if (file === undefined) return {};
  const name = path.basename(file);
  const exports = await loader.import(file).catch((error: unknown) => {
    throw new CreekError(problemsOf(error, { doing: `${name} could not be loaded` }));
  });
  if (exports.__esModule && !Object.hasOwn(exports, 'default')) {
    throw new CreekError({ message: `${name} has no default export.`, hint: 'Write: export default defineConfig({})' });
  }
  return checked(configSchema, exports.default, name);
}
