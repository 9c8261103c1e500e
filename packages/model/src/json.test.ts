import fc from 'fast-check';
import { parseJson, stringifyJson } from './json';

test('digits, scale and the order of names survive', () => {
  const text = '{"b":1622262145390972929,"2":1.10,"1":[1e400,-0],"__proto__":null}';
  expect(stringifyJson(parseJson(text))).toBe(text);
});

test('a repeated name is refused, since either value might be meant', () => {
  expect(() => parseJson('{"a":1,"a":2}')).toThrow('the name "a" is repeated at character 8');
});

test('deep nesting is an error, not a stack overflow', () => {
  expect(() => parseJson('['.repeat(100_000))).toThrow('nested more than');
});

test('it reads what JSON.parse reads', () => {
  fc.assert(
    fc.property(fc.jsonValue({ stringUnit: 'binary' }), fc.nat(2), (value, indent) => {
      expect(stringifyJson(parseJson(JSON.stringify(value, undefined, indent)))).toBe(JSON.stringify(value));
    }),
    { seed: 2, numRuns: 300 },
  );
});

test('it refuses what JSON.parse refuses', () => {
  const accepts = (parse: (text: string) => unknown, text: string) => {
    try {
      parse(text);
      return true;
    } catch {
      return false;
    }
  };
  const token = fc.constantFrom(...'[]{},:"\\-.e01 \n', '"a"', 'null', 'tru');
  fc.assert(
    fc.property(
      fc.string({ unit: token, maxLength: 6 }),
      (text) => accepts(parseJson, text) === accepts(JSON.parse, text),
    ),
    { seed: 3, numRuns: 5000 },
  );
});
