import { bindItem, createVariables } from '..';
import { INLINE, load, loadValid, plain, suiteOf, TOPIC } from '../testing/packages';

const settings = { seed: '1', env: {} };
const echo = 'expectations: [!acme/topic@1 { topic: t, records: [{ value: !var n }] }]';

async function casesOf(test: string, files = {}) {
  const { suite } = await loadValid({ 's.yml': suiteOf(`- { ${test}, ${echo} }`), ...files });
  return suite.tests.map((each) => {
    const { records } = bindItem(each.steps[0]!.expectations[0]!, createVariables(suite, each, settings)) as any;
    return [each.name, plain(records[0].value)];
  });
}

test("a row's values are added to the name, unless the name is a template", async () => {
  expect(await casesOf('name: t, each: [{ n: 007, m: [a] }, { n: ~ }]')).toEqual([
    ['t [n=007, m=["a"]]', 7],
    ['t [n=null]', null],
  ]);
  expect(await casesOf('name: !template "is ${n}", each: [{ n: 1 }, { n: 2 }]')).toEqual([
    ['is 1', 1],
    ['is 2', 2],
  ]);
});

test('rows have distinct names', async () => {
  const cases = await casesOf('name: !template "${n}", each: [{ n: a }, { n: a }, { n: a (row 2) }, { n: b }]');
  expect(new Set(cases.map(([name]) => name)).size).toBe(4);
  expect(cases[0]![0]).toBe('a (row 1)');
});

test('vars may use the row, and are defaults for its columns', async () => {
  expect(await casesOf('name: t, vars: { n: !template "${m}!" }, each: [{ m: a }, { m: b, n: own }]')).toEqual([
    ['t [m=a]', 'a!'],
    ['t [m=b, n=own]', 'own'],
  ]);
});

test('rows come from a CSV file, whose cells are data', async () => {
  const files = { 'rows.csv': '\uFEFFm ; n.a\r\nx;1\r\n\r\ny;!var m\r\nz;\r\n' };
  expect(await casesOf('name: !var m, each: rows.csv', files)).toEqual([
    ['x', { a: 1 }],
    ['y', { a: '!var m' }],
    ['z', null],
  ]);
});

test('a row can choose files', async () => {
  const { suite, warnings } = await loadValid({
    's.yml': suiteOf(
      '- { name: t, each: [{ n: 1, in: [a, a] }, { n: 2, in: [] }], inputs: !var in, expectations: [!template "out-${n}"] }',
    ),
    'inputs/a.yml': TOPIC,
    'expectations/out-1.yml': TOPIC,
    'expectations/out-2.yml': TOPIC,
  });
  expect(suite.tests.map(({ steps }) => steps[0]!.inputs.length)).toEqual([2, 0]);
  expect(warnings).toEqual([]);
});

test("a suite's rows vary its services and their environment", async () => {
  const { suites } = await loadValid({
    's.yml': `
name: !template "as \${format}"
each:
  - { format: json, under: [plain] }
  - format: avro
    under: [first, { name: second, start: no, environment: { a.b: 1.10, RUN: !var random.uuid } }]
services: !var under
tests: [{ name: t, expectations: [${INLINE}] }]`,
  });
  expect(suites.map(({ name, services }) => [name, services.map((each) => [each.name, each.start])])).toEqual([
    ['as json', [['plain', true]]],
    [
      'as avro',
      [
        ['first', true],
        ['second', false],
      ],
    ],
  ]);
  const text = (name: string, seed: string) =>
    createVariables(suites[1]!, undefined, { seed, env: {} }).text(suites[1]!.services[1]!.environment.get(name)!);
  expect(text('a.b', '1')).toBe('1.10');
  expect(text('RUN', '1')).not.toBe(text('RUN', '2'));
});

test.each([
  ['name: t, each: []', '"each" cannot be empty'],
  ['name: t, each: [1]', 'A row of "each" must be a map'],
  ['name: t, each: nope.csv', 'The file "nope.csv" does not exist'],
  ['name: t, each: rows', '"each" must be a list of maps or the path of a .csv file'],
  ['name: t, each: header.csv', '"header.csv" has no rows'],
  ['name: t, each: [{ n: 1 }, { m: 1 }, { m: 2 }]', 'Undefined variable "n"'],
  ['name: t, each: [{ n: !any }]', 'A variable holds plain data.'],
  ['name: !var n, each: [{ n: !var random.uuid }]', '"name" cannot use a generated value'],
  ['name: t, vars: [n]', '"vars" must be a map'],
  ['name: t, var: { n: 1 }', 'Did you mean "vars"?'],
])('%s is one problem', async (test, message) => {
  const { problems } = await load({ 's.yml': suiteOf(`- { ${test}, ${echo} }`), 'header.csv': 'n\n' });
  expect(problems).toEqual([expect.stringContaining(message)]);
});
