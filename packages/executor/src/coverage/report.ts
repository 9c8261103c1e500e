import path from 'node:path';
import { plural } from '@creek-system-test/model';

const MOST_GAPS_SHOWN = 6;

/** How often each line of each file ran. */
export type LineCounts = Map<string, Map<number, number>>;

interface FileCoverage {
  readonly name: string;
  readonly lines: readonly (readonly [line: number, count: number])[];
  readonly hit: number;
}

function byFile(counts: LineCounts, root: string): FileCoverage[] {
  return Array.from(counts, ([file, lines]) => ({
    // A line break would end the record.
    name: path
      .relative(root, file)
      .replaceAll(path.sep, '/')
      .replace(/\p{Cc}/gu, '?'),
    lines: [...lines].sort(([left], [right]) => left - right),
    hit: [...lines.values()].filter((count) => count > 0).length,
  })).sort((left, right) => (left.name < right.name ? -1 : 1));
}

export function lcovOf(counts: LineCounts, root: string): string {
  const record = ({ name, lines, hit }: FileCoverage): string[] => [
    'TN:',
    `SF:${name}`,
    ...lines.map(([line, count]) => `DA:${line},${count}`),
    `LF:${lines.length}`,
    `LH:${hit}`,
    'end_of_record\n',
  ];
  return byFile(counts, root)
    .map((file) => record(file).join('\n'))
    .join('');
}

/** Such as `7, 12-15`. */
function gapsOf({ lines }: FileCoverage): string {
  const gaps: string[] = [];
  let first: number | undefined;
  for (const [index, [line, count]] of lines.entries()) {
    if (count > 0) continue;
    first ??= line;
    if (lines[index + 1]?.[1] === 0) continue;
    gaps.push(first === line ? `${line}` : `${first}-${line}`);
    first = undefined;
  }
  return [...gaps.slice(0, MOST_GAPS_SHOWN), ...(gaps.length > MOST_GAPS_SHOWN ? ['…'] : [])].join(', ');
}

/** Rounded down, so that only all is 100%. */
function percentage(hit: number, all: number): string {
  return `${(Math.floor((1000 * hit) / all) / 10).toFixed(1)}%`;
}

export function summaryOf(counts: LineCounts, root: string): string[] {
  const files = byFile(counts, root);
  const width = Math.max(...files.map(({ name }) => name.length));
  const all = files.reduce((sum, { lines }) => sum + lines.length, 0);
  const hit = files.reduce((sum, file) => sum + file.hit, 0);
  return [
    `Coverage: ${percentage(hit, all)} of ${plural(all, 'line')}`,
    ...files.map((file) => {
      const missed = file.hit < file.lines.length ? `  not run: ${gapsOf(file)}` : '';
      return `  ${file.name.padEnd(width)}  ${percentage(file.hit, file.lines.length).padStart(6)}${missed}`;
    }),
  ];
}
