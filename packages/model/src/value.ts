import { ExactNumber } from './exact-number';

export type Scalar = null | boolean | string | ExactNumber | Uint8Array;

/** Data that is sent or compared. Objects are Maps, which keep any key, in its order. Absence is `undefined`. */
export type Value = Scalar | readonly Value[] | ValueMap;
export type ValueMap = ReadonlyMap<string, Value>;

export function isList(value: Value | undefined): value is readonly Value[] {
  return Array.isArray(value);
}

export function isMap(value: Value | undefined): value is ValueMap {
  return value instanceof Map;
}

/** By tag, not by class: Buffers and arrays may come from another realm, as they do under Jest. */
export function isBytes(value: unknown): value is Uint8Array {
  return ArrayBuffer.isView(value) && Object.prototype.toString.call(value) === '[object Uint8Array]';
}

/**
 * For users' code: objects and arrays, with a `number` wherever that loses nothing. Other integers become a `bigint`,
 * and other decimals stay an ExactNumber.
 */
export function toPlain(value: Value): unknown {
  if (value instanceof ExactNumber) {
    const number = value.toNumber();
    if (!Number.isSafeInteger(number) && /^-?\d+$/.test(value.text)) return BigInt(value.text);
    return ExactNumber.of(number).equals(value) ? number : value;
  }
  if (isList(value)) return value.map(toPlain);
  if (isMap(value)) return Object.fromEntries([...value].map(([key, item]) => [key, toPlain(item)]));
  return value;
}

/** The reverse of toPlain. A Date becomes ISO-8601 text; a property that is `undefined` is left out. */
export function fromPlain(plain: unknown): Value {
  if (plain === null || plain === undefined) return null;
  if (typeof plain === 'string' || typeof plain === 'boolean') return plain;
  if (typeof plain === 'number' || typeof plain === 'bigint') return ExactNumber.of(plain);
  if (plain instanceof ExactNumber || isBytes(plain)) return plain;
  if (plain instanceof Date) return plain.toISOString();
  if (Array.isArray(plain) || plain instanceof Set) return Array.from(plain, fromPlain);
  if (typeof plain !== 'object') throw new TypeError(`A ${typeof plain} is not data`);
  const entries: [unknown, unknown][] = plain instanceof Map ? [...plain] : Object.entries(plain);
  return new Map(entries.filter(([, item]) => item !== undefined).map(([key, item]) => [String(key), fromPlain(item)]));
}
