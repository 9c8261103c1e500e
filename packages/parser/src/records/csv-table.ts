import { CreekError, plural, type Location, type MapNode, type Node } from '@creek-system-test/model';
import { quote } from '../nodes';
import { readCell } from './csv-cell';
import { csvRows, type CsvRow } from './csv-rows';

/** The header as a tree: for each name, its column's index or the dotted columns below it. */
type Columns = Map<string, number | Columns>;

export interface CsvTable {
  /** The names before any dot, each with the place of the header. */
  readonly fields: ReadonlyMap<string, Location>;
  readonly rows: Iterable<CsvRow>;
  /** A map of the cells that are not empty. Throws a CreekError for a row that cannot be read. */
  entriesOf(row: CsvRow): Map<string, Node>;
}

const SEPARATORS = [',', ';', '\t', '|'];
const SEPARATOR_LINE = /^"?sep=(.)"?[,;\t]*(?:\r\n?|\n)/i;

function detectSeparator(text: string, file: string): string {
  const header = /^.*[^\s,;|"].*$/m.exec(text)?.[0].replace(/"[^"]*"/g, '') ?? '';
  const found = SEPARATORS.filter((separator) => header.includes(separator));
  // Tabs beside another separator only line the columns up.
  const [separator = ',', other] = found.length > 1 ? found.filter((each) => each !== '\t') : found;
  if (other === undefined) return separator;
  throw new CreekError({
    message: `The header row has both ${quote(separator)} and ${quote(other)}, so the separator is ambiguous`,
    location: { file, line: 1, column: 1 },
    hint: `Use one of them, or start the file with a line such as sep=${other}`,
  });
}

function readHeader({ cells, location }: CsvRow): Columns {
  const columns: Columns = new Map();
  for (const [index, name] of cells.entries()) {
    if (name.trim() === '') continue;
    const path = name.split(/(?<!\\)\./).map((step) => step.trim().replaceAll('\\.', '.'));
    // A record's headers are flat, and their names often have dots.
    if (path[0] === 'headers' && path.length > 2) path.push(path.splice(1).join('.'));
    let level = columns;
    for (const [depth, step] of path.entries()) {
      const [taken, isLast] = [level.get(step), depth === path.length - 1];
      if (typeof taken === 'number' || (taken && isLast)) {
        const message = `The column ${quote(name.trim())} repeats or overlaps an earlier one`;
        throw new CreekError({
          message,
          location,
          hint: 'Give a field either one column, or one for each of its parts.',
        });
      }
      if (isLast) level.set(step, index);
      else level.set(step, (level = taken ?? new Map()));
    }
  }
  return columns;
}

function checkWidth({ cells, location }: CsvRow, header: CsvRow, separator: string): void {
  const width = header.cells.findLastIndex((name) => name !== '') + 1;
  if (cells.length < width || cells.some((cell, index) => cell !== '' && index >= width)) {
    throw new CreekError({
      message: `The row has ${plural(cells.length, 'cell')}, but the header on line ${header.location.line} names ${plural(width, 'column')}`,
      location,
      hint:
        width === 1
          ? 'The first row must name the columns, with no title or comment above it.'
          : `Give each row a cell for every column, and put quotes around a cell that holds ${quote(separator)}.`,
    });
  }
  const unnamed = cells.findIndex((cell, index) => cell !== '' && header.cells[index]?.trim() === '');
  if (unnamed >= 0) throw new CreekError({ message: `Column ${unnamed + 1} has no name`, location: header.location });
}

/** Some programs quote every cell, and then quotes say nothing about it. */
function quotesEverything(rows: Iterable<CsvRow>): boolean {
  for (const { cells, quoted } of rows) if (cells.some((cell, index) => cell !== '' && !quoted[index])) return false;
  return true;
}

export function parseCsv(source: string, file: string): CsvTable {
  const [declaration = '', declared] = SEPARATOR_LINE.exec(source) ?? [];
  const text = source.slice(declaration.length);
  const separator = declared ?? detectSeparator(text, file);
  const split = (): Generator<CsvRow> => csvRows(text, file, separator, declared ? 2 : 1);
  const quotesMeanText = !quotesEverything(split());
  const rows = split();
  const header = rows.next().value as CsvRow | undefined;
  if (!header) {
    const hint = 'A CSV file starts with a row that names the columns.';
    throw new CreekError({ message: 'The file is empty', location: { file, line: 1, column: 1 }, hint });
  }
  const columns = readHeader(header);
  const hasUnnamed = header.cells.some((name) => name.trim() === '');

  const cellAt = (index: number, { cells, quoted, location }: CsvRow): Node | undefined => {
    const cell = cells[index] ?? '';
    const isText = quotesMeanText && quoted[index] === true && !cell.includes(separator);
    return readCell(cell, isText, header.cells[index] ?? '', location);
  };
  const entriesAt = (level: Columns, row: CsvRow): Map<string, Node> => {
    const entries = new Map<string, Node>();
    for (const [name, column] of level) {
      const node = typeof column === 'number' ? cellAt(column, row) : mapAt(column, row);
      if (node) entries.set(name, node);
    }
    return entries;
  };
  const mapAt = (level: Columns, row: CsvRow): MapNode | undefined => {
    const entries = entriesAt(level, row);
    return entries.size > 0 ? { kind: 'map', entries, location: row.location } : undefined;
  };

  return {
    fields: new Map([...columns.keys()].map((name) => [name, header.location])),
    rows,
    entriesOf(row) {
      if (hasUnnamed || row.cells.length !== header.cells.length) checkWidth(row, header, separator);
      return entriesAt(columns, row);
    },
  };
}
