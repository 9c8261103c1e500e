import { ExactNumber, isBytes, isList, isMap, type Value } from '@creek-system-test/model';
import { bufferOf } from './text';

export type Kind = 'null' | 'boolean' | 'string' | 'number' | 'bytes' | 'list' | 'map';

export function kindOf(value: Value): Kind {
  if (typeof value === 'string') return 'string';
  if (typeof value === 'boolean') return 'boolean';
  if (value === null) return 'null';
  if (value instanceof ExactNumber) return 'number';
  return isList(value) ? 'list' : isMap(value) ? 'map' : 'bytes';
}

/** Most numbers are short integers, whose canonical form takes no parsing. */
function canonicalOf(number: ExactNumber): string {
  return /^[1-9]\d*[1-9]$/.test(number.text) ? `${number.text}e0` : number.canonical;
}

/** Equal exactly for equal values: numbers by their value, and maps whatever their order. */
export function fingerprint(value: Value): string {
  if (typeof value === 'string') return `"${value.length}:${value}`;
  if (value instanceof ExactNumber) return `#${canonicalOf(value)};`;
  if (isList(value)) return `[${value.map(fingerprint).join('')}]`;
  if (isMap(value)) {
    const fields = Array.from(value, ([name, field]) => `${name.length}:${name}${fingerprint(field)}`);
    return `{${fields.sort().join('')}}`;
  }
  return isBytes(value) ? `x${value.length}:${bufferOf(value).toString('latin1')}` : String(value);
}
