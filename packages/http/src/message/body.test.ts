import { node } from '@creek-system-test/matcher/testing/yaml';
import { bodyComparer } from './body';

const [JSON_TYPE, TEXT] = ['application/problem+json', 'text/plain'];

function compare(expected: string, contentType: string, body: string | Buffer) {
  return bodyComparer(node(expected))({ headers: new Map([['content-type', contentType]]), body: Buffer.from(body) });
}

test.each<[string, string, string | Buffer, boolean]>([
  ['{a: 1}', JSON_TYPE, '{ "a": 1.0 }', true],
  ['{a: 1}', TEXT, '{"a":1}', true],
  ['{a: 1}', JSON_TYPE, '{"a":1,"b":2}', false],
  ['{a: "1"}', 'application/x-www-form-urlencoded', 'a=1', true],
  ['42', JSON_TYPE, '"42"', false],
  ['ok', JSON_TYPE, '"ok"', true],
  ['42', TEXT, '42', true],
  ['42', TEXT, '42.0', false],
  ['!contains secret', JSON_TYPE, '{"a":"secret"}', true],
  ['!not [!contains secret]', JSON_TYPE, '{"a":"secret"}', false],
  ['!not [!contains secret]', JSON_TYPE, '[{"a":"secret"}]', false],
  ['!not [!regex secret]', JSON_TYPE, '[{"a":"secret"}]', false],
  ['!allOf [!partial {}, !not [!contains secret]]', JSON_TYPE, '{"a":"secret"}', false],
  ['!not [!contains secret]', JSON_TYPE, '[{"a":"open"}]', true],
  ['!contains 1', JSON_TYPE, '[11]', false],
  ['!contains a', JSON_TYPE, '["ab"]', false],
  ['!size 2', JSON_TYPE, '[1, 22]', true],
  ['é', 'text/plain; charset=iso-8859-1', Buffer.of(0xe9), true],
  ['!hex 7b7d', JSON_TYPE, '{}', true],
  ['!size 2', 'image/png', Buffer.of(0xff, 0xfe), true],
  ['""', JSON_TYPE, '', true],
  ['!absent', TEXT, '', true],
  ['!any', TEXT, '', false],
  ['~', TEXT, 'x', false],
])('%s against %s %p is %p', (expected, contentType, body, matches) => {
  const { pattern, actual } = compare(expected, contentType, body);
  expect(pattern.matches(actual)).toBe(matches);
});

test('a body that should be JSON says why it is not', () => {
  expect(compare('{a: 1}', JSON_TYPE, '{"a":').note).toContain('the body is not JSON: expected a value');
});
