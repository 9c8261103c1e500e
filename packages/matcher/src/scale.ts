import { ExactNumber, type Value } from '@creek-system-test/model';
import { parseInstant } from './instant';
import { textOf } from './text';

export type Scale = 'number' | 'time';

/** Where a value lies on a scale. `digitsAreText` is for formats that have no numbers but those written as text. */
export function positionOn(scale: Scale, value: Value | undefined, digitsAreText: boolean): ExactNumber | undefined {
  if (value instanceof ExactNumber) return value;
  const text = textOf(value);
  if (text === undefined) return undefined;
  return (scale === 'time' ? parseInstant(text) : undefined) ?? (digitsAreText ? ExactNumber.parse(text) : undefined);
}
