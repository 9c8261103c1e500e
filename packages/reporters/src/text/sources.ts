import { readFileSync, statSync } from 'node:fs';
import path from 'node:path';
import type { Location } from '@creek-system-test/model';
import { hideSecrets, printable } from './printable';

const MOST_BYTES = 64 * 1024 * 1024;

/** Never refuses: a file in the wrong encoding is just what a problem may point into. */
function decode(bytes: Buffer): string {
  const [first, second] = bytes;
  const bigEndian = (first === 0xfe && second === 0xff) || (first === 0 && second !== 0);
  const littleEndian = (first === 0xff && second === 0xfe) || (first !== 0 && second === 0);
  return new TextDecoder(bigEndian ? 'utf-16be' : littleEndian ? 'utf-16le' : 'utf-8').decode(bytes);
}

/** The user's files, as reports name and quote them. Each is read once. */
export class Sources {
  private readonly cache = new Map<string, readonly string[]>();

  constructor(
    private readonly folder: string,
    private readonly secrets: readonly string[] = [],
  ) {}

  /** Relative where that is the shorter way to say it. */
  name(file: string): string {
    const relative = path.relative(this.folder, file) || '.';
    return printable(relative.length < file.length && !/^(\.\.[\\/]){3}/.test(relative) ? relative : file);
  }

  place({ file, line, column }: Location): string {
    return `${this.name(file)}:${line}:${column}`;
  }

  /** Empty where the file cannot be read. */
  lines(file: string): readonly string[] {
    const lines = this.cache.get(file) ?? this.read(file);
    this.cache.set(file, lines);
    return lines;
  }

  private read(file: string): readonly string[] {
    try {
      const stats = statSync(file);
      if (!stats.isFile() || stats.size > MOST_BYTES) return [];
      // Line by line, so that hiding a key of many lines moves no line after it.
      const secretLines = this.secrets.flatMap((secret) => secret.split(/\r?\n/));
      return hideSecrets(decode(readFileSync(file)), secretLines).split(/\r\n|\n|\r/);
    } catch {
      return [];
    }
  }
}
