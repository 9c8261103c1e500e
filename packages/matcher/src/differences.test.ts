import { fromPlain, nodeOf, type Node, type Value } from '@creek-system-test/model';
import fc from 'fast-check';
import { compilePattern, fieldsPattern, fingerprint, nearest, readValue, renderValue } from '.';
import { node, pattern, value } from './testing/yaml';

const here = { file: 'test.yml', line: 1, column: 1 };
const differences = (expected: string, actual: string) => pattern(expected).differences(value(actual), 'value');
const between = (expected: unknown, actual: unknown) =>
  compilePattern(nodeOf(fromPlain(expected), here)).differences(fromPlain(actual));

test('a difference has its path and its place, and says what is missing or extra', () => {
  expect(differences('lines:\n  - price: 1\n"a.b": !gt 2', '{lines: [{price: 2}], tax: ~}')).toEqual([
    { path: 'value.lines[0].price', expected: '1', actual: '2', location: { ...here, line: 2, column: 12 } },
    { path: 'value["a.b"]', expected: '!gt 2', location: expect.objectContaining({ line: 3 }) },
    { path: 'value.tax', actual: 'null', location: here },
  ]);
});

test.each([
  ['1', '"1"', 'expected a number, found text'],
  ['a', '!hex 61', 'expected text, found bytes'],
  ['é', '"e\\u0301"', 'first difference at character 1; expected U+00E9, found U+0065'],
  ['pa', '"p\\u0430"', 'first difference at character 2; expected U+0061, found U+0430'],
  ['a', '"a "', 'first difference at character 2; expected the end, found U+0020'],
  ['😀', '😁', 'first difference at character 1; expected U+1F600, found U+1F601'],
  ['!hex 0001', '!hex 00', 'first difference at byte 2; expected 2 bytes, found 1'],
  ['!gt 1', '"5"', 'expected a number, found text'],
  ['!size 1', '[1, 2]', 'its size is 2'],
])('%s against %s says what tells them apart', (expected, actual, note) => {
  expect(differences(expected, actual)).toMatchObject([{ note }]);
});

test('a long text is shown around its first difference', () => {
  const half = 'x'.repeat(500_000);
  expect(between(`${half}A${half}`, `${half}B${half}`)).toMatchObject([
    { expected: expect.stringMatching(/^…"x{30}Ax{49}"…$/), actual: expect.stringMatching(/^…"x{30}Bx{49}"…$/) },
  ]);
});

test('an item put into a long list is one difference, and many differences are counted', () => {
  const list = Array.from({ length: 50_000 }, (_, index) => index);
  expect(between(list, [...list.slice(0, 9), 'new', ...list.slice(9)])).toMatchObject([
    { path: '[9]', actual: '"new"' },
  ]);
  const many = between(list, list.map(String));
  expect(many).toHaveLength(20);
  expect(many[19]?.note).toContain('49,980 more differences not shown');
});

test('an unordered list is compared with its nearest items', () => {
  expect(differences('!anyOrder [{id: 1, n: 1}, {id: 2, n: 2}]', '[7, {id: 2, n: 3}, {id: 1, n: 1}]')).toMatchObject([
    { path: 'value[1].n', expected: '2', actual: '3' },
    { path: 'value[0]', actual: '7' },
  ]);
});

test('values render on one short line, with nothing invisible', () => {
  expect(renderValue(value('{a: [1.10, "x\\e\\u200b\\x9b"], "b c": !hex 00ff}'))).toBe(
    '{a: [1.10, "x\\u001b\\u200b\\u009b"], "b c": !hex 00ff}',
  );
  expect(renderValue(fromPlain(Array(1e5).fill({ a: 'b' })), 20)).toBe('[{a: "b"}, {a: "b"}…');
});

test('the nearest candidate is the one with the most in common', () => {
  const record = fieldsPattern(new Map(Object.entries({ key: pattern('b'), value: pattern('{n: 1, m: 2}') })), here);
  const candidates = [
    '{key: a, value: {n: 1, m: 0}}',
    '{key: b, value: ~}',
    '{key: b, value: {n: 1, m: 3}, partition: 0}',
  ];
  expect(
    nearest(
      record,
      candidates.map((text) => value(text)),
    ),
  ).toBe(2);
  expect(nearest(record, [])).toBeUndefined();
  expect(record.edits(value(candidates[2]!))).toMatchObject([{ kind: 'replace', at: { column: 11 } }]);
});

test('edits keep the matchers that hold', () => {
  expect(pattern('{id: !uuid , n: !gt 1, gone: 1}').edits(value('{id: x, n: 2, more: 1}'))).toMatchObject([
    { kind: 'replace', value: 'x' },
    { kind: 'remove' },
    { kind: 'addField', name: 'more' },
  ]);
});

test('applying the edits gives the actual value', () => {
  const { data } = fc.letrec((tie) => ({
    data: fc.oneof(
      { maxDepth: 3 },
      fc.constantFrom(0, 1, 'a', null),
      fc.array(tie('data'), { maxLength: 5 }),
      fc.dictionary(fc.constantFrom('a', 'b', 'c'), tie('data')),
    ),
  }));
  const check = (expected: unknown, found: unknown) => {
    const [written, actual] = [node(JSON.stringify(expected)), fromPlain(found)];
    const edits = compilePattern(written).edits(actual);
    const at = (part: Node, kind: string): any[] =>
      edits.filter((edit) => edit.at === part.location && edit.kind === kind);
    const kept = (part: Node): Value[] => (at(part, 'remove').length > 0 ? [] : [apply(part)]);
    const apply = (part: Node): Value => {
      const [replacement] = at(part, 'replace');
      if (replacement || part.kind === 'scalar') return replacement ? replacement.value : readValue(part);
      if (part.kind === 'map') {
        const fields = [...part.entries].flatMap(([name, field]) => kept(field).map((it) => [name, it]));
        return new Map([...fields, ...at(part, 'addField').map((edit) => [edit.name, edit.value])] as any);
      }
      const added = (index: number) =>
        at(part, 'addItem').flatMap((edit) => (edit.index === index ? [edit.value] : []));
      return [...part.items.flatMap((item, index) => [...added(index), ...kept(item)]), ...added(part.items.length)];
    };
    expect(fingerprint(apply(written))).toBe(fingerprint(actual));
  };
  fc.assert(fc.property(data, data, check), { seed: 1, numRuns: 1500 });
});
