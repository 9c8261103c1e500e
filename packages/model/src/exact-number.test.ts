import fc from 'fast-check';
import { ExactNumber } from './exact-number';
import { fromPlain, toPlain } from './value';

const number = (text: string) => ExactNumber.parse(text)!;

test.each([
  ['007', '7'],
  ['+1.50', '1.50'],
  ['.5', '0.5'],
  ['-5.', '-5'],
  ['1622262145390972929', '1622262145390972929'],
])('%s is written as %s', (text, written) => expect(number(text).text).toBe(written));

test.each(['', '.', '-', 'e5', '1e', '0x10', '1,5', '1 '])('%j is no number', (text) => {
  expect(ExactNumber.parse(text)).toBeUndefined();
});

test('numbers compare as the integers that they scale to', () => {
  const decimal = fc.tuple(fc.oneof(fc.bigInt(-120n, 120n), fc.bigInt()), fc.integer({ min: -3, max: 3 }));
  fc.assert(
    fc.property(decimal, decimal, ([a, x], [b, y]) => {
      const difference = a * 10n ** BigInt(x + 3) - b * 10n ** BigInt(y + 3);
      const [left, right] = [number(`${a}e${x}`), number(`${b}e${y}`)];
      expect(left.compare(right) + 0).toBe(Math.sign(Number(difference)));
      expect(left.equals(right)).toBe(difference === 0n);
    }),
    { seed: 1, numRuns: 2000 },
  );
});

test('only whole numbers of a sane length become integers', () => {
  expect(['1.0', '12e2', '-0.0', '1.5', '1e999999999', 'NaN'].map((it) => String(number(it).toBigInt()))).toEqual([
    '1',
    '1200',
    '0',
    'undefined',
    'undefined',
    'undefined',
  ]);
});

test("users' code gets a number only where that loses nothing", () => {
  const long = number('0.10000000000000000001');
  expect(toPlain([number('1.50'), number('9007199254740993'), long])).toEqual([1.5, 9007199254740993n, long]);
  expect(fromPlain({ a: undefined, b: 2n })).toEqual(new Map([['b', number('2')]]));
});
