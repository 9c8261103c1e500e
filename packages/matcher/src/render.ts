import { ExactNumber, isBytes, isList, isMap, type Value } from '@creek-system-test/model';
import { bufferOf, characterStart, readableTextOf } from './text';

export const SHORT_LENGTH = 200;
const PLAIN_NAME = /^[\p{L}_$][\p{L}\p{N}_$-]*$/u;
const INVISIBLE = /(?! )[\p{Cc}\p{Cf}\p{Z}]/gu;

export function shorten(text: string, maxLength: number = SHORT_LENGTH): string {
  return text.length <= maxLength ? text : `${text.slice(0, characterStart(text, Math.max(0, maxLength - 1)))}…`;
}

/** In double quotes, with all that cannot be seen written as an escape. */
export function quote(text: string): string {
  return JSON.stringify(text).replace(INVISIBLE, (character) => {
    const code = (character.codePointAt(0) ?? 0).toString(16);
    return code.length > 4 ? `\\U${code.padStart(8, '0')}` : `\\u${code.padStart(4, '0')}`;
  });
}

export function renderName(name: string): string {
  return shorten(PLAIN_NAME.test(name) ? name : quote(name.slice(0, SHORT_LENGTH)));
}

export function fieldPath(path: string, name: string): string {
  if (!PLAIN_NAME.test(name)) return `${path}[${renderName(name)}]`;
  return path === '' ? renderName(name) : `${path}.${renderName(name)}`;
}

/** Joins parts with commas, and renders none beyond those that fit. */
export function renderParts<T>(parts: Iterable<T>, room: number, render: (part: T, room: number) => string): string {
  let text = '';
  for (const part of parts) {
    if (text.length > room) break;
    text += `${text && ', '}${render(part, room - text.length)}`;
  }
  return text;
}

/** The whole rendering, or a start of it that is longer than `room`. */
function renderStart(value: Value, room: number): string {
  if (room < 0) return '…';
  if (typeof value === 'string') return quote(value.slice(0, room + 1));
  if (value instanceof ExactNumber) return value.text;
  if (isList(value)) return `[${renderParts(value, room - 1, renderStart)}]`;
  if (isMap(value)) {
    return `{${renderParts(value, room - 1, ([name, field], left) => `${renderName(name)}: ${renderStart(field, left)}`)}}`;
  }
  if (!isBytes(value)) return String(value);
  const text = readableTextOf(value);
  return text === undefined ? `!hex ${bufferOf(value.subarray(0, room + 1)).toString('hex')}` : renderStart(text, room);
}

/** One line in YAML's flow style. Bytes that are readable text are shown as that text. */
export function renderValue(value: Value | undefined, maxLength: number = SHORT_LENGTH): string {
  return value === undefined ? '(absent)' : shorten(renderStart(value, maxLength), maxLength);
}
