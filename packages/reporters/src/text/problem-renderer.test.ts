import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { Secrets } from '@creek-system-test/model';
import type { Problem } from '@creek-system-test/model';
import fc from 'fast-check';
import { plainRenderer } from '../testing/samples';
import { coloursFor } from './colours';

const folder = mkdtempSync(path.join(tmpdir(), 'renderer-'));
afterAll(() => rmSync(folder, { recursive: true }));

function render(content: string | Buffer, line: number, column: number, secret?: string): string[] {
  const secrets = new Secrets();
  secrets.add(secret);
  const file = path.join(folder, 'a.yml');
  writeFileSync(file, content);
  return plainRenderer(folder, secrets).render({ message: 'Wrong', location: { file, line, column } }, 'error');
}

describe('an excerpt', () => {
  const text = 'name: é\nvalue: 12\nmore: 3\n';
  const utf16 = (content: string) => Buffer.from(content, 'utf16le');

  test.each([
    ['UTF-8', text],
    ['a BOM', `\ufeff${text}`],
    ['CRLF', text.replaceAll('\n', '\r\n')],
    ['UTF-16LE', utf16(`\ufeff${text}`)],
    ['UTF-16BE', utf16(`\ufeff${text}`).swap16()],
    ['UTF-16LE without a BOM', utf16(text)],
    ['UTF-16BE without a BOM', utf16(text).swap16()],
  ])('is the same in %s', (_, content) => {
    expect(render(content, 2, 8)).toEqual([
      'a.yml:2:8: error: Wrong',
      '    1 | name: é',
      '  > 2 | value: 12',
      '      |        ^',
      '    3 | more: 3',
    ]);
  });

  test('of a long line is cut around the caret', () => {
    const [, line = '', caret = ''] = render(`${'a'.repeat(500_000)}X${'b'.repeat(500_000)}`, 1, 500_001);
    expect(line.length).toBeLessThan(125);
    expect(line[caret.indexOf('^')]).toBe('X');
  });

  test('keeps the caret in place after tabs, escapes and wide characters', () => {
    expect(render('\t\x1b日本: X', 1, 7).slice(1)).toEqual(['  > 1 | →\\x1b日本: X', `      | ${' '.repeat(11)}^`]);
  });

  test('hides a secret, also where the line is cut through it', () => {
    expect(render(`${'a'.repeat(105)}hunter2-hunter2`, 1, 1, 'hunter2-hunter2').join('\n')).not.toContain('hun');
  });

  test('hides a secret that became known after the file was first quoted', () => {
    const location = { file: path.join(folder, 'late.yml'), line: 1, column: 1 };
    writeFileSync(location.file, 'token: hunter2');
    const secrets = new Secrets();
    const renderer = plainRenderer(folder, secrets);
    const quoted = () => renderer.render({ message: 'Wrong', location }, 'error')[1];

    expect(quoted()).toContain('token: hunter2');
    secrets.add('hunter2');
    expect(quoted()).toContain('token: ***');
  });

  test('is left out where the line or the file is gone', () => {
    expect(render('a', 9, 1)).toEqual(['a.yml:9:1: error: Wrong']);
    const location = { file: '/project/none.yml', line: 1, column: 1 };
    expect(plainRenderer().render({ message: 'Wrong', location }, 'warning')).toEqual(['none.yml:1:1: warning: Wrong']);
  });
});

function problemOf(text: string, count: number): Problem {
  const lines = Array<string>(count).fill(text);
  const differences = lines.map(() => ({ path: text, expected: text, actual: text, note: text }));
  const location = { file: `/project/${text.slice(0, 50)}`, line: 1, column: 1 };
  const details: Problem['details'] = [
    { kind: 'text', title: text, lines },
    { kind: 'log', instance: text, lines, file: location.file },
    { kind: 'differences', title: text, differences },
    { kind: 'place', title: text, location },
  ];
  return { message: text, hint: text, location, details };
}

test('no text can act on a terminal', () => {
  const unit = fc.oneof(fc.constantFrom('\x1b[2J', '\x1b]0;', '\r', '\n', '\x9b', '\u202e', '\ud800'), fc.string());
  fc.assert(
    fc.property(fc.string({ unit }), (text) => {
      for (const line of plainRenderer().render(problemOf(text, 2), 'error')) {
        expect(line).not.toMatch(/[\p{Cc}\p{Cs}\u202e]/u);
      }
    }),
    { seed: 1 },
  );
});

test('huge values and long lists stay readable', () => {
  const lines = plainRenderer().render(problemOf('x'.repeat(1_000_000), 100), 'failure');
  expect(lines.length).toBeLessThan(200);
  expect(Math.max(...lines.map((line) => line.length))).toBeLessThan(2200);
  expect(lines).toContain('    … and 80 more differences');
});

test.each([
  [true, {}, true],
  [false, {}, false],
  [true, { NO_COLOR: '1' }, false],
  [true, { NO_COLOR: '' }, true],
  [true, { TERM: 'dumb' }, false],
  [false, { FORCE_COLOR: '1' }, true],
  [true, { FORCE_COLOR: '0' }, false],
  [true, { FORCE_COLOR: '1', NO_COLOR: '1' }, false],
])('terminal %s with %j: colours %s', (isTerminal, env, coloured) => {
  expect(coloursFor(isTerminal, env).red('x') !== 'x').toBe(coloured);
});
