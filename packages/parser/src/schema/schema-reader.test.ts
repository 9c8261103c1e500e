import path from 'node:path';
import { CreekError } from '@creek-system-test/model';
import { z } from 'zod';
import { folderWith, show } from '../testing/packages';
import { parseYaml } from '../yaml/read-yaml';
import { field } from './field';
import { readWithSchema } from './schema-reader';

function read(schema: z.ZodType, yaml: string, file = '/a.yml') {
  const { value, problems, files } = readWithSchema(schema, parseYaml(yaml, file).root!, 'It');
  return { value: value as any, problems: problems.map((problem) => show(problem)), files };
}

const readField = (schema: z.ZodType, yaml: string) => read(z.strictObject({ a: schema }), `a: ${yaml}`);
const action = z.discriminatedUnion('do', [
  z.strictObject({ do: z.literal('stop') }),
  z.strictObject({ do: z.enum(['start', 'restart']), wait: field.duration() }),
]);
const headers = z.union([z.record(z.string(), z.string()), z.array(z.strictObject({ name: z.string() }))]);
const tree: z.ZodType = z.lazy(() => z.strictObject({ name: z.string(), parts: z.array(tree).optional() }));

test.each<[z.ZodType, string, unknown]>([
  [z.string(), '1.10', '1.10'],
  [z.string().transform((text) => text.length), '007', 3],
  [z.preprocess((text) => `${text}!`, z.string()), '007', '007!'],
  [z.number(), '0x10', 16],
  [z.bigint(), '1622262145390972929', 1622262145390972929n],
  [z.array(z.boolean()), '[yes, No, on, OFF, true]', [true, false, true, false, true]],
  [z.enum(['1', '2']), '2', '2'],
  [z.literal(5), '5', 5],
  [z.string().optional(), '~', undefined],
  [z.string().default('d'), '', 'd'],
  [z.string().nullable().optional(), '~', null],
  [field.data().optional(), '~', expect.objectContaining({ kind: 'scalar', value: null })],
  [field.pattern().describe('d').refine(Boolean), '!any', expect.objectContaining({ tag: 'any' })],
  [z.array(field.duration()), '[2, 0.5, 250ms, 1w, PT0.001S]', [2000, 500, 250, 604_800_000, 1]],
  [field.located(z.string().transform(Number)), '12', { value: 12, location: { file: '/a.yml', line: 1, column: 4 } }],
  [field.template(), '007', expect.objectContaining({ value: [{ text: '007', fromVariable: false }] })],
  [z.array(z.union([z.string(), z.number(), z.boolean()])), '[1, "1", true, yes]', [1, '1', true, 'yes']],
  [headers, '{ b: 1, notes: kept }', { b: '1', notes: 'kept' }],
  [headers, '[{ name: 1, notes: dropped }]', [{ name: '1' }]],
  [action, '{ do: restart, wait: 1 }', { do: 'restart', wait: 1000 }],
  [z.tuple([z.string(), z.number()]), '[1, 1]', ['1', 1]],
  [z.looseObject({ b: z.string() }), '{ b: 1, c: [2] }', { b: '1', c: [2] }],
  [tree, '{ name: 1, parts: [{ name: 2 }] }', { name: '1', parts: [{ name: '2' }] }],
])('reading %# gives what the schema means', (schema, yaml, expected) => {
  const { value, problems } = readField(schema, yaml);
  expect([value?.a, problems]).toEqual([expected, []]);
});

test.each<[z.ZodType, string, string]>([
  [z.string(), '[a]', '1:4 "a" must be text, not a list'],
  [z.string(), '!hex 00', '1:4 "a" must be text, not bytes'],
  [z.string(), '', '1:1 The field "a" has no value'],
  [z.string().min(1), '""', '1:4 "a" cannot be empty'],
  [z.string(), '!regex a', '1:4 The matcher !regex cannot be used here'],
  [z.number(), '"1"', '1:4 "a" must be a number, not the text "1"'],
  [z.number(), '9007199254740993', '1:4 "a" must be a number no larger than'],
  [z.int(), '1.5', '1:4 "a" must be a whole number'],
  [z.array(z.int().min(0)), '[0, -1]', '1:8 An item of "a" must be at least 0'],
  [
    z.enum(['NONE', 'BY_KEY']),
    'by_key',
    '1:4 "a" must be one of NONE, BY_KEY, not the text "by_key" (Did you mean "BY_KEY"?)',
  ],
  [field.duration(), '5 minutes', '1:4 "a" must be a duration, not the text "5 minutes" (Write seconds'],
  [field.data(), '{ b: [!capture c] }', '1:10 !capture cannot be used here'],
  [field.pattern(), '!!set { b }', '1:4 Unknown tag !!set'],
  [field.pattern(), '!not [!nope a]', '1:10 Unknown tag !nope'],
  [field.located(z.strictObject({ value: z.int().max(1) })), '{ value: 2 }', '1:13 "value" must be at most 1'],
  [headers, '1', '1:4 "a" must be a map or a list, not 1'],
  [headers, '[{ nme: x }]', '1:7 Unknown field "nme" (Did you mean "name"?)'],
  [headers, '{ __proto__: x }', '1:17 "__proto__" cannot be a name here'],
  [
    action,
    '{ do: strat }',
    '1:10 "do" must be one of stop, start, restart, not the text "strat" (Did you mean "start"?)',
  ],
  [action, '{ do: start }', '1:4 The field "wait" is missing'],
  [z.object({}), '{ constructor: 1 }', '1:6 Unknown field "constructor"'],
  [
    z.strictObject({ b: z.string() }).refine(() => false, { path: ['b'], error: 'Own words' }),
    '{ b: 1 }',
    '1:9 Own words',
  ],
  [
    z.strictObject({ b: z.int().optional() }).refine(({ b }) => b, 'Follows from it'),
    '{ b: x }',
    '1:9 "b" must be a number',
  ],
  [
    z.string().transform(() => {
      throw new CreekError({ message: 'Thrown' });
    }),
    'x',
    '1:1 Thrown',
  ],
])('refusal %# is one problem, at its place', (schema, yaml, message) => {
  const { value, problems } = readField(schema, yaml);
  expect([value, problems]).toEqual([undefined, [expect.stringContaining(`a.yml:${message}`)]]);
});

test('a path starts from the file it is written in, and must exist', () => {
  const folder = folderWith({ 'data/check.ts': '', 'inputs/a.yml': '' });
  const file = path.join(folder, 'inputs/a.yml');
  const { value, files } = read(field.path(), '../data/check.ts', file);
  expect([value.value, files.length]).toEqual([path.join(folder, 'data/check.ts'), 1]);
  expect(read(field.path(), '../data/chek.ts', file).problems).toEqual([
    expect.stringContaining('Did you mean "check.ts"?'),
  ]);
});
