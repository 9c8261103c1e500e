import { fromPlain } from '@creek-system-test/model';
import fc from 'fast-check';
import { assign, type AssignmentProblem } from '..';
import { cached } from '../collections';
import { patternOf, value } from '../testing/yaml';

function breaksOrder({ expected, actual }: AssignmentProblem, pairs: (number | undefined)[], entry: number): boolean {
  const [{ chain }, record] = [expected[entry]!, pairs[entry]];
  if (chain === undefined || record === undefined) return false;
  const isLater = (other?: number) =>
    other !== undefined && other > record && actual[other]!.lane === actual[record]!.lane;
  return pairs.slice(0, entry).some((other, index) => expected[index]!.chain === chain && isLater(other));
}

/** Tries every assignment. */
function oracle(problem: AssignmentProblem): { ok: boolean; largest: number } {
  const { expected, actual, allowExtra } = problem;
  const fits = expected.map((entry) =>
    actual.flatMap((it, record) => (entry.pattern.matches(it.value) ? [record] : [])),
  );
  const extend = (pairs: number[]): boolean =>
    pairs.length === expected.length ||
    fits[pairs.length]!.some(
      (it) => !pairs.includes(it) && !breaksOrder(problem, [...pairs, it], pairs.length) && extend([...pairs, it]),
    );
  const sizes = new Map<string, number>();
  const largest = (entry: number, taken: number): number =>
    cached(sizes, `${entry} ${taken}`, () => {
      if (entry === expected.length) return 0;
      const free = fits[entry]!.filter((record) => !(taken & (1 << record)));
      return Math.max(
        largest(entry + 1, taken),
        ...free.map((record) => 1 + largest(entry + 1, taken | (1 << record))),
      );
    });
  return { ok: (allowExtra || expected.length === actual.length) && extend([]), largest: largest(0, 0) };
}

function checkAgainstOracle(problem: AssignmentProblem): boolean {
  const { ok, pairs, extra, misordered } = assign(problem);
  const taken = pairs.filter((record) => record !== undefined);
  const inOrder = pairs.map((record, entry) => (misordered.includes(entry) ? undefined : record));
  expect({
    ok,
    largest: taken.length,
    records: [...taken, ...extra].sort((a, b) => a - b),
    allFit: pairs.every(
      (it, entry) => it === undefined || problem.expected[entry]!.pattern.matches(problem.actual[it]!.value),
    ),
    breaksOrder: inOrder.some((_, entry) => breaksOrder(problem, inOrder, entry)),
    explained: ok || taken.length < pairs.length || misordered.length > 0 || (!problem.allowExtra && extra.length > 0),
  }).toEqual({
    ...oracle(problem),
    records: [...problem.actual.keys()],
    allFit: true,
    breaksOrder: false,
    explained: true,
  });
  return ok;
}

describe('against a brute-force oracle', () => {
  test.each([
    ['no order', [undefined]],
    ['one chain', ['a']],
    ['one chain and free entries', ['a', 'a', undefined]],
    ['chains that compete', ['a', 'a', 'b', 'b', 'c', undefined]],
  ])('%s', (_name, chains) => {
    // Each entry is made for a record, so that it is mostly order that decides.
    const row = fc.record({
      number: fc.nat(4),
      also: fc.subarray([0, 1, 2, 3, 4], { maxLength: 3 }),
      chain: fc.constantFrom(...chains),
      lane: fc.constantFrom(0, 0, 0, 1, 2),
      rank: fc.nat(20),
      fate: fc.constantFrom(...Array(16).fill('both'), 'extra', 'extra', 'missing'),
    });
    const verdicts = new Set<boolean>();
    const property = fc.property(
      fc.array(row, { maxLength: 11, size: 'max' }),
      fc.boolean(),
      fc.boolean(),
      (rows, oneLane, allowExtra) => {
        const expected = rows
          .filter(({ fate }) => fate !== 'extra')
          .map(({ number, also, chain }) => ({
            chain,
            pattern: patternOf(`!oneOf [${[...new Set([number, ...also])].sort()}]`),
          }));
        const actual = rows
          .filter(({ fate }) => fate !== 'missing')
          .sort((a, b) => a.rank - b.rank)
          .map(({ number, lane }) => ({ value: fromPlain(number), lane: oneLane ? 0 : lane }));
        verdicts.add(checkAgainstOracle({ expected, actual, allowExtra }));
      },
    );
    fc.assert(property, { seed: 7, numRuns: 1500 });
    expect(verdicts.size).toBe(2);
  });

  test('the indexes hide no record that matches', () => {
    const values = [
      '1',
      '2.0',
      '3',
      '"2"',
      'ab',
      'abc',
      'b',
      'ac',
      'a.c',
      '!hex 6162',
      '!hex ff6162',
      '~',
      '[1, 2]',
      '[ab, 2]',
      '[[1]]',
      '[]',
      '[{a: 1}, {a: 2}]',
      '{a: 1}',
      '{a: 1, b: ab}',
      '{b: b}',
      '2024-01-01',
    ];
    const sources = [
      ...values,
      ...[
        '!any ',
        '!gt 1',
        '!lte 2',
        '!near [2, 1]',
        '!allOf [!gt 1, !lt 3]',
        '!after 2',
        '!before 2025-01-01',
        '!oneOf [1, ab, ~]',
        '!not [1]',
      ],
      ...["'ab?c'", "'a|b'", "'(ab)*c'", "'a\\.c'", "'[ab]c'", "'ab{0}c'", "'(?i)AB'", "'\\x61b'", "'(?!x)b+'"].map(
        (it) => `!regex ${it}`,
      ),
      ...[
        '!contains ab',
        '!contains 2',
        '!contains [!gt 1, !lt 2]',
        '!contains [[1]]',
        '!anyOrder [2, 1]',
        '!anyOrder [{a: !gt 1}, {a: 1}]',
      ],
      ...['[!any , 2]', '!partial {a: 1}', '!partial {a: !absent , b: !contains b}', '{a: !lt 2, b: ab}', '!size 2'],
    ];
    for (const source of sources) {
      const wanted = values.filter((it) => patternOf(source).matches(value(it))).length;
      const { pairs } = assign({
        expected: values.map(() => ({ pattern: patternOf(source) })),
        actual: ['false', 'false', 'false', ...values].map((it) => ({ value: value(it), lane: 0 })),
        allowExtra: true,
      });
      expect([source, pairs.filter((it) => it !== undefined).length >= Math.max(wanted, 1)]).toEqual([source, true]);
    }
  });
});

function assignWords(expected: string[], actual: string, chain: (source: string) => string | undefined = () => 'k') {
  return assign({
    expected: expected.map((source) => ({ pattern: patternOf(source), chain: chain(source) })),
    actual: [...actual].map((letter) => ({ value: letter, lane: 0 })),
    allowExtra: false,
  });
}

describe('the best effort', () => {
  test('one wrong or missing record leaves its neighbours alone', () => {
    expect(assignWords([...'ababab'], 'abXbab')).toEqual({
      ok: false,
      pairs: [0, 1, undefined, 3, 4, 5],
      extra: [2],
      misordered: [],
    });
    expect(assignWords([...'ababab'], 'abbab')).toEqual({
      ok: false,
      pairs: [0, 1, undefined, 2, 3, 4],
      extra: [],
      misordered: [],
    });
  });

  test('only the record that moved is out of order', () => {
    expect(assignWords([...'abcde'], 'bcdea')).toMatchObject({ ok: false, extra: [], misordered: [0] });
  });

  test('a wildcard leaves an exact entry its record, and is the one left over', () => {
    expect(assignWords(['!any', 'a'], 'ab', () => undefined)).toMatchObject({ ok: true, pairs: [1, 0] });
    expect(assignWords(['!any', '!any', 'a'], 'xa', () => undefined).pairs).toEqual([0, undefined, 1]);
  });
});
