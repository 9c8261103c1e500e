import { closeSync, fstatSync, openSync, readSync } from 'node:fs';
import type { InstanceLog } from '@creek-system-test/model';

/** The whole lines in a log's last `maxBytes`, or its kept tail where the file cannot be read. */
export function readLogEnd({ file, tail }: InstanceLog, maxBytes: number): { text: string; isWhole: boolean } {
  let descriptor: number | undefined;
  try {
    descriptor = openSync(file, 'r');
    const { size } = fstatSync(descriptor);
    const buffer = Buffer.alloc(Math.min(size, maxBytes));
    const text = buffer.toString('utf8', 0, readSync(descriptor, buffer, 0, buffer.length, size - buffer.length));
    const isWhole = size <= maxBytes;
    return { text: isWhole ? text : text.replace(/^[^\n]*\n(?!$)/, ''), isWhole };
  } catch {
    return { text: tail.join('\n').slice(-maxBytes), isWhole: false };
  } finally {
    if (descriptor !== undefined) closeSync(descriptor);
  }
}
