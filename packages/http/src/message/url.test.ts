import fc from 'fast-check';
import { parseTarget, targetOf } from './url';

const location = { file: 'test.yml', line: 1, column: 1 };
/** Every second part comes from a variable. */
const target = (...texts: string[]) =>
  targetOf({ location, value: texts.map((text, index) => ({ text, fromVariable: index % 2 === 1 })) });

test('any value comes back whole from a path segment and from a query', () => {
  const values = fc.string({
    unit: fc.oneof(fc.constantFrom(...'/?#%&=+.\\ \r\n2eE'), fc.string({ unit: 'grapheme', maxLength: 1 })),
  });
  const property = fc.property(values, (value) => {
    fc.pre(value !== '.' && value !== '..');
    const url = new URL(target('/orders/', value, '/lines?q=', value), 'http://127.0.0.1');
    expect(url.pathname.split('/').map(decodeURIComponent)).toEqual(['', 'orders', value, 'lines']);
    expect([...url.searchParams]).toEqual([['q', value]]);
  });
  fc.assert(property, { seed: 1, numRuns: 500 });
});

test.each([[['/a/', '.']], [['/a/', '..', '/b']], [['/a/.', '.']], [['/a/%2E', '.', '?q']], [['/a/..', '', '/b']]])(
  '%j is refused',
  (parts) => expect(() => target(...parts)).toThrow('would name another path'),
);

test('what is written is kept, but for what no URL can hold', () => {
  expect(target('/a/../b%20c é#?x=1%&y=', '..')).toBe('/a/../b%20c%20%C3%A9%23?x=1%25&y=..');
});

test('a received path is decoded, but keeps its segments apart', () => {
  expect(parseTarget('/a%2fb/%C3%A9%25/%ff?q=1&q=a+b&r')).toEqual({
    path: '/a%2Fb/é%25/%FF',
    query: new Map(Object.entries({ q: ['1', 'a b'], r: '' })),
  });
});
