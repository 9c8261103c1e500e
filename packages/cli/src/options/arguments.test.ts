import { execFileSync } from 'node:child_process';
import fc from 'fast-check';
import { quote, toArguments, withLongFlags } from './arguments';

test("Creek's spellings are rewritten, but not where they are values", () => {
  expect(withLongFlags(['-td', '-rd', '-dsi=a=b', '--dir-copy-read-write', 'x', '-eo', '--', '-vt'])).toEqual([
    '--test-directory',
    '-rd',
    '--debug-service-instance=a=b',
    '--mount-writable',
    'x',
    '--echo-only',
    '--',
    '-vt',
  ]);
});

test('options become the flags that give them', () => {
  const options = { testDirectory: 'list', settle: false, failFast: true, env: { A: '1' }, testName: ['a', 'b'] };
  expect(toArguments(options).join(' ')).toBe('./list --test-name a --test-name b --fail-fast --no-settle --env A=1');
});

(process.platform === 'win32' ? test.skip : test)('a shell reads each quoted word back as it was', () => {
  const words = [
    '',
    '~',
    '*',
    '$HOME',
    '`id`',
    "it's",
    '#',
    '=a',
    ...fc.sample(fc.string(), { seed: 1, numRuns: 300 }),
  ];
  const printed = execFileSync('sh', ['-c', `printf '%s\\n' ${words.map((word) => quote(word, 'linux')).join(' ')}`]);
  expect(printed.toString().split('\n').slice(0, -1)).toEqual(words);
});
