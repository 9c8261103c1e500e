import type { Location } from '@creek-system-test/model';
import type { Colours } from './colours';
import { printable } from './printable';
import type { Sources } from './sources';

const MOST_COLUMNS = 110;
const COLUMNS_BEFORE_CARET = 40;
/** A place in code comes from a stack, whose columns are those of the compiled text. */
const COMPILED_FILE = /\.[cm]?[jt]s$/;
const WIDE = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}\uff01-\uff60]/gu;

function shown(text: string): string {
  return printable(text).replaceAll('\t', '→');
}

function widthOf(text: string): number {
  return [...text.replace(/\p{Mn}/gu, '').replace(WIDE, '  ')].length;
}

/** The line with its neighbours, and a caret under the column. A long line is cut around the caret. */
export function excerpt(sources: Sources, { file, line, column }: Location, colours: Colours): string[] {
  const own = sources.line(file, line);
  if (own === undefined) return [];
  const start = column > MOST_COLUMNS - 20 ? column - 1 - COLUMNS_BEFORE_CARET : 0;
  const cut = (text: string, end: number): string => (start > 0 ? '…' : '') + shown(text.slice(start, end));
  const visible = (text: string): string =>
    cut(text, start + MOST_COLUMNS) + (text.length > start + MOST_COLUMNS ? '…' : '');
  const gutter = (label: number | ''): string => `${String(label).padStart(String(line + 1).length)} |`;
  const neighbour = (number: number): string[] => {
    const text = sources.line(file, number);
    return text?.slice(start).trim() ? [colours.dim(`  ${gutter(number)} ${visible(text)}`)] : [];
  };
  const caret = `  ${colours.dim(gutter(''))} ${' '.repeat(widthOf(cut(own, column - 1)))}${colours.red('^')}`;
  return [
    ...neighbour(line - 1),
    `${colours.red('>')} ${colours.dim(gutter(line))} ${visible(own)}`.trimEnd(),
    ...(COMPILED_FILE.test(file) ? [] : [caret]),
    ...neighbour(line + 1),
  ];
}
