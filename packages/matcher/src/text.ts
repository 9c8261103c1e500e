import { isUtf8 } from 'node:buffer';
import { isBytes, type Value } from '@creek-system-test/model';

/** A view, not a copy. */
export function bufferOf(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** Text itself, or bytes that are UTF-8. */
export function textOf(value: Value | undefined): string | undefined {
  if (typeof value === 'string') return value;
  return isBytes(value) && isUtf8(value) ? bufferOf(value).toString() : undefined;
}

/** The text of bytes that a person could have typed. */
export function readableTextOf(bytes: Uint8Array): string | undefined {
  const text = textOf(bytes);
  return text === undefined || /[^\P{Cc}\t\n\r]/u.test(text) ? undefined : text;
}

export function commonPrefixLength(left: ArrayLike<unknown>, right: ArrayLike<unknown>): number {
  const most = Math.min(left.length, right.length);
  let length = 0;
  while (length < most && left[length] === right[length]) length++;
  return length;
}

export function countCodePoints(text: string): number {
  return text.length - (text.match(/[\ud800-\udbff][\udc00-\udfff]/g)?.length ?? 0);
}

/** Moves an index back, where it would cut a character in two. */
export function characterStart(text: string, index: number): number {
  return index > 0 && (text.codePointAt(index - 1) ?? 0) > 0xffff ? index - 1 : index;
}
