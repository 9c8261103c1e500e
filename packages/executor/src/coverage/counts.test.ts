import { transformSync } from 'esbuild';
import { countsAt } from './counts';
import { summaryOf } from './report';
import { lineLengthsOf, mappedLines, plainLines } from './source-lines';

const covered = (...ranges: number[][]) => ({
  functionName: '',
  isBlockCoverage: true,
  ranges: ranges.map(([startOffset, endOffset, count]) => ({ startOffset, endOffset, count })),
});

test('the innermost range counts, up to but not including its end', () => {
  const functions = [covered([0, 100, 1], [80, 90, 0]), covered([10, 50, 5], [10, 20, 2]), covered([50, 60, 7])];
  expect(countsAt(functions, [0, 10, 19, 20, 50, 60, 85, 90, 100])).toEqual([1, 2, 2, 5, 7, 1, 0, 1, 0]);
});

test('lines with only comments or closing brackets are no code', () => {
  const text = '#!/bin/node\r\n/* a\r\n b */ one();\r\n});\r\n} else {\r\n  // c\r\n/** d */\r\n';
  const lines = plainLines({ file: 'a', text }).map(({ line, offset }) => [line, text.slice(offset, offset + 3)]);
  expect(lines).toEqual([
    [3, 'one'],
    [5, 'els'],
  ]);
});

test('a file with one line that did not run is never shown as fully covered', () => {
  const lines = new Map(Array.from({ length: 5000 }, (_, index) => [index + 1, Number(index !== 6)]));
  expect(summaryOf(new Map([['/p/a.ts', lines]]), '/p')).toEqual([
    'Coverage: 99.9% of 5,000 lines',
    '  a.ts   99.9%  not run: 7',
  ]);
});

test('a compiled line is placed at its code, not at its indentation', () => {
  const text = 'type A = 1;\nwhile (a)\n        if (b)\n    break;\n  else\n a && b();\n';
  const { code, map } = transformSync(text, { loader: 'ts', sourcemap: true });
  const lines = mappedLines({ map, url: 'file:///a.js', lineLengths: lineLengthsOf(code) }, () => ({
    file: 'a',
    text,
  }));
  expect(lines.map(({ line, offset }) => [line, code[offset]])).toEqual([
    [2, 'w'],
    [3, 'i'],
    [4, ';'],
    [6, 'a'],
  ]);
});
