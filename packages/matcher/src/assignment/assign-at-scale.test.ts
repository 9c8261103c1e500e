import { fromPlain, nodeOf } from '@creek-system-test/model';
import { assign, compilePattern, fieldsPattern, type AssignmentProblem } from '..';
import { pattern, patternOf } from '../testing/yaml';

const here = { file: 'test.yml', line: 1, column: 1 };
const literal = (plain: unknown) => compilePattern(nodeOf(fromPlain(plain), here));
const range = (length: number) => Array.from({ length }, (_, index) => index);

/** Counts the comparisons, which unlike time are the same on every machine. */
function assignCounting(problem: AssignmentProblem) {
  let comparisons = 0;
  for (const { pattern } of problem.expected) {
    const matches = pattern.matches.bind(pattern);
    pattern.matches = (actual) => (comparisons++, matches(actual));
  }
  const result = assign(problem);
  expect(comparisons).toBeLessThan(30 * problem.expected.length);
  return result;
}

test.each([
  ['distinct', (index: number) => `v${index}`],
  ['alternating', (index: number) => `v${index % 2}`],
])('20,000 %s records of one key, with the first missing', (_name, valueOf) => {
  const { pairs, misordered } = assignCounting({
    expected: range(20_000).map((index) => ({ pattern: literal(valueOf(index)), chain: 'k' })),
    actual: range(19_999).map((index) => ({ value: valueOf(index + 1), lane: 0 })),
    allowExtra: false,
  });
  expect([pairs.indexOf(undefined), pairs.lastIndexOf(undefined), misordered]).toEqual([0, 0, []]);
});

test.each([
  ['regular expressions', (id: number) => `{key: !regex '^k-${id}$', value: !any }`],
  ['ranges', (id: number) => `{key: !notNull , value: !near [${id}, 0.5]}`],
])('3,000 shuffled records that only %s tell apart, with one wrong', (_name, sourceOf) => {
  for (const chain of [undefined, 'all']) {
    const { pairs, extra } = assignCounting({
      expected: range(3000).map((id) => ({ pattern: pattern(sourceOf(id)), chain })),
      actual: range(3000)
        .map((index) => (index * 1237) % 3000)
        .map((id) => ({
          value: fromPlain(id === 77 ? { key: 'x', value: -9 } : { key: `k-${id}`, value: id }),
          lane: id,
        })),
      allowExtra: false,
    });
    expect([pairs.indexOf(undefined), pairs.lastIndexOf(undefined), extra.length]).toEqual([77, 77, 1]);
  }
});

test('a conflict in one of many chains is decided, though wildcards tie them all together', () => {
  const record = (key: string | undefined, source: string) => ({
    pattern: fieldsPattern(
      new Map([
        ['value', patternOf(source)],
        ['key', key ? literal(key) : patternOf('!any')],
      ]),
      here,
    ),
    chain: key,
  });
  const keys = range(100).map((index) => `k${index}`);
  const problem = (last: string[]) => ({
    expected: [
      ...keys.flatMap((key) => [record(key, '!any'), record(key, '!any'), record(undefined, '!any')]),
      ...[record('z', '!regex a'), record('z', 'b'), record(undefined, 'a1')],
    ],
    actual: [...keys.flatMap((key) => ['x', 'y', 'z'].map((it) => [key, it])), ...last.map((it) => ['z', it])].map(
      ([key, it]) => ({ value: fromPlain({ key, value: it }), lane: 0 }),
    ),
    allowExtra: false,
  });
  expect(assign(problem(['a1', 'b', 'a2']))).toMatchObject({ ok: false, extra: [] });
  expect(assign(problem(['a1', 'a2', 'b'])).ok).toBe(true);
});

test('a search that is too long is an error, not a guess', () => {
  const expected = [...range(400).map(() => 'a'), 'c', 'b'].map((source) => ({
    pattern: patternOf(source),
    chain: 'k',
  }));
  const actual = [
    ...range(400).map((index) => ({ value: 'a', lane: index % 20 })),
    { value: 'b', lane: 0 },
    { value: 'c', lane: 0 },
  ];
  expect(() => assign({ expected, actual, allowExtra: false })).toThrow('Could not decide');
});
