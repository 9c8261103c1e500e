import { CreekError, ExactNumber, type Location } from '@creek-system-test/model';
import { textNode, type BoundScalar } from '../nodes';
import { suggestion } from '../suggestion';
import type { RandomStream } from './random-stream';

export type Environment = Readonly<Record<string, string | undefined>>;

const LARGEST_INT = 2n ** 31n - 1n;
const INT_IN_RANGE = /^random\.int\( *(-?\d+) *, *(-?\d+) *\)$/;
const ENVIRONMENT_VARIABLE = /^env\.(.+?)(\.number)?$/;

const GENERATORS = new Map<string, (random: RandomStream) => string | ExactNumber>([
  ['random.uuid', (random) => random.uuid()],
  ['random.int', (random) => ExactNumber.of(random.integer(0n, LARGEST_INT))],
  ['now', () => new Date().toISOString()],
  ['now.millis', () => ExactNumber.of(Date.now())],
]);

export const GENERATED_NAMES: readonly string[] = [...GENERATORS.keys()];

function intInRange(name: string, random: RandomStream, location: Location): ExactNumber | undefined {
  const [, lowest, highest] = INT_IN_RANGE.exec(name) ?? [];
  if (lowest === undefined || highest === undefined) return undefined;
  if (BigInt(lowest) <= BigInt(highest)) return ExactNumber.of(random.integer(BigInt(lowest), BigInt(highest)));
  throw new CreekError({ message: `${name} has an empty range`, location, hint: 'Give the lowest value first.' });
}

/** A new value on each call. Undefined where the name is not that of a generated value. */
export function generate(name: string, random: RandomStream, location: Location): BoundScalar | undefined {
  const value = GENERATORS.get(name)?.(random) ?? intInRange(name, random, location);
  return value === undefined ? undefined : { kind: 'scalar', value, text: String(value), location, generated: true };
}

export function isEnvironmentName(name: string): boolean {
  return ENVIRONMENT_VARIABLE.test(name);
}

/** `env.NAME` is text, and `env.NAME.number` a number. */
export function readEnvironment(name: string, env: Environment, location: Location): BoundScalar {
  const [, variable = '', asNumber] = ENVIRONMENT_VARIABLE.exec(name) ?? [];
  const text = env[variable];
  if (typeof text !== 'string') {
    const hint = suggestion(variable, Object.keys(env)) ?? 'Set it, or disable the test that needs it.';
    throw new CreekError({ message: `The environment variable ${variable} is not set`, location, hint });
  }
  if (!asNumber) return textNode(text, location);
  const value = ExactNumber.parse(text);
  // The text stays out of the message: it may be a secret.
  if (!value) throw new CreekError({ message: `The environment variable ${variable} is not a number`, location });
  return { kind: 'scalar', value, text, location };
}
