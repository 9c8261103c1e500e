import { readdirSync, readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import { CreekError, isCreekError, messageOf, type Location, type Problem } from '@creek-system-test/model';
import { formatMegabytes, MOST_DATA_BYTES } from '../limits';
import { suggestion } from '../suggestion';
import { decodeText } from './encoding';

export interface SizeLimit {
  readonly bytes: number;
  readonly hint: string;
}

const DATA_LIMIT: SizeLimit = { bytes: MOST_DATA_BYTES, hint: 'Split it into several files.' };

/** The path as a message gives it: from the folder of the file that names it. */
function shownPath(file: string, reference: Location | undefined): string {
  return reference ? path.relative(path.dirname(reference.file), file).replaceAll(path.sep, '/') : file;
}

function namesIn(folder: string): string[] {
  try {
    return readdirSync(folder);
  } catch {
    return [];
  }
}

export function missingFile(file: string, reference: Location | undefined): Problem {
  const folder = path.dirname(file);
  const neighbours = namesIn(folder).filter((name) => path.join(folder, name) !== reference?.file);

  return {
    message: `The file "${shownPath(file, reference)}" does not exist`,
    location: reference,
    hint: suggestion(path.basename(file), neighbours) ?? 'A path starts from the folder of the file it is written in.',
  };
}

export function resolvePath(written: string, reference: Location): string {
  return path.resolve(path.dirname(reference.file), written);
}

/** `reference` is where the user named the file. */
export function readBytes(file: string, reference?: Location, limit: SizeLimit = DATA_LIMIT): Buffer {
  const refusal = (why: string, hint?: string): CreekError =>
    new CreekError({ message: `Cannot read "${shownPath(file, reference)}": ${why}`, location: reference, hint });
  try {
    const stats = statSync(file, { throwIfNoEntry: false });
    if (!stats) throw new CreekError(missingFile(file, reference));
    // Reading a pipe or a device might never end.
    if (!stats.isFile()) throw refusal(stats.isDirectory() ? 'it is a folder' : 'it is not a regular file');
    if (stats.size > limit.bytes) {
      throw refusal(
        `it has ${formatMegabytes(stats.size)}, and the limit is ${formatMegabytes(limit.bytes)}`,
        limit.hint,
      );
    }
    return readFileSync(file);
  } catch (error) {
    throw isCreekError(error) ? error : refusal(messageOf(error));
  }
}

/** Reads UTF-8 or UTF-16, with or without a byte-order mark. Throws a CreekError rather than guess at anything else. */
export function readTextFile(file: string, reference?: Location): string {
  return decodeText(readBytes(file, reference), file).text;
}
