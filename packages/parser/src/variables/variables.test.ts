import { fromPlain, type TestCase } from '@creek-system-test/model';
import { bindItem, createVariables } from '..';
import { INLINE, load, loadValid, plain, suiteOf, thrownBy } from '../testing/packages';

const expecting = (value: string) => `expectations: [!acme/topic@1 { topic: t, records: [{ value: ${value} }] }]`;
const UUID = /^[\da-f]{8}-[\da-f]{4}-4[\da-f]{3}-[89ab][\da-f]{3}-[\da-f]{12}$/;

async function prepare(tests: string, more = '', env = {}) {
  const { suite, usesGeneratedValues } = await loadValid({ 's.yml': suiteOf(tests, more) }, { env });
  const nodeIn = (test: TestCase, seed = '1') =>
    (bindItem(test.steps[0]!.expectations[0]!, createVariables(suite, test, { seed, env })) as any).records[0].value;
  return {
    suite,
    usesGeneratedValues,
    nodeIn,
    valueIn: (index = 0, seed = '1') => plain(nodeIn(suite.tests[index]!, seed)),
  };
}

async function valueOf(value: string, vars = '{}', env = {}) {
  return (await prepare(`- { name: t, vars: ${vars}, ${expecting(value)} }`, '', env)).valueIn();
}

test.each([
  ['!var a', '{ a: 1622262145390972929 }', 1622262145390972929n],
  ['!var a.b.1', '{ a: { b: [x, y] } }', 'y'],
  ['!var a.b.c', '{ a: { b.c: dotted } }', 'dotted'],
  ['!var b', '{ a: 1, b: [!var a ] }', [1]],
  ['!template "${a}/${ b }/$${a}/$a"', '{ a: 007, b: 1.10 }', '007/1.10/${a}/$a'],
  ['!template "${a}"', '{ a: 5 }', '5'],
  ['"${a}"', '{ a: 5 }', '${a}'],
  ['!template "${a}"', '{ b: 1, a: "${b}" }', '${b}'],
  ['!var now', '{ now: shadowed }', 'shadowed'],
  ['[!var env.PORT, !var env.PORT.number ]', '{ env: test }', ['08', 8]],
  ['!var "random.int(3, 3)"', '{}', 3],
])('%s with %s', async (value, vars, expected) => {
  expect(await valueOf(value, vars, { PORT: '08' })).toEqual(expected);
});

test("a test's vars hide and may use the suite's", async () => {
  const { valueIn, usesGeneratedValues } = await prepare(
    `- { name: a, vars: { n: !template "\${n}!" }, ${expecting('!var n')} }\n- { name: b, ${expecting('!var n')} }`,
    'vars: { n: suite }',
  );
  expect([valueIn(0), valueIn(1), usesGeneratedValues]).toEqual(['suite!', 'suite', false]);
});

test('a value keeps its text, and takes the place of its use', async () => {
  const { nodeIn, suite } = await prepare(`- { name: t, ${expecting('!var n')} }`, 'vars: { n: { id: 007 } }');
  expect(nodeIn(suite.tests[0]!).entries.get('id')).toMatchObject({ text: '007', location: { line: 4 } });
});

test('each use generates a new value, a var fixes one, and the seed repeats them', async () => {
  const body = `vars: { id: !var random.uuid }, ${expecting('[!var shared, !var id, !var id, !var random.uuid, !var random.uuid, !var random.int ]')}`;
  const tests = `- { name: a, ${body} }\n- { name: b, ${body} }`;
  const shared = 'vars: { shared: [!var random.uuid, !var now, !var now.millis ] }';
  const { valueIn, usesGeneratedValues } = await prepare(tests, shared);
  const before = Date.now();
  const [a, b] = [valueIn(0), valueIn(1)];
  expect(usesGeneratedValues).toBe(true);
  expect(a[0]).toEqual([expect.stringMatching(UUID), expect.stringMatching(/^\d{4}-.*Z$/), expect.any(Number)]);
  expect(a[0][2]).toBeGreaterThanOrEqual(before);
  expect(b[0]).toEqual(a[0]);
  expect(a[1]).toBe(a[2]);
  expect(new Set([a[0][0], a[1], a[3], a[4], b[1], b[3]]).size).toBe(6);
  expect(Number.isInteger(a[5]) && a[5] >= 0 && a[5] < 2 ** 31).toBe(true);

  const elsewhere = await prepare(`- { name: b, ${body} }`, shared);
  expect(elsewhere.valueIn(0).slice(1)).toEqual(b.slice(1));
  expect(elsewhere.valueIn(0, '2')[1]).not.toBe(b[1]);
});

describe('steps', () => {
  const steps = (path: string) => `
- name: t
  steps:
    - name: first
      inputs: [!acme/request@1 { path: /, body: { order: !capture order } }]
    - inputs: [!acme/request@1 { path: ${path}, status: !var order.status }]
      ${expecting('!gt [!var order.id ]')}`;

  test('a captured value is data in the next step', async () => {
    const { suite } = await prepare(steps('!template "/orders/${order.id}?a=b"'));
    const test = suite.tests[0]!;
    const [first, second] = test.steps.map((step) => step.inputs[0]!);
    expect([test.steps[0]!.name, first!.preview === undefined, second!.preview]).toEqual(['first', false, undefined]);

    const variables = createVariables(suite, test, { seed: '1', env: {} });
    variables.set('order', fromPlain({ id: '${order} !any', status: 201 }));
    expect(bindItem(second!, variables)).toMatchObject({
      status: 201,
      path: {
        value: [
          { text: '/orders/', fromVariable: false },
          { text: '${order} !any', fromVariable: true },
          { text: '?a=b', fromVariable: false },
        ],
      },
    });
    variables.set('order', fromPlain({ id: 1, status: 'paid' }));
    expect(thrownBy(() => bindItem(second!, variables))).toMatch(
      /^s.yml:8:\d+ "status" must be a number, not the text "paid"/,
    );
    variables.set('order', fromPlain({ ids: 1 }));
    expect(thrownBy(() => bindItem(second!, variables))).toContain(
      'The variable "order" has no "id" (Did you mean "ids"?)',
    );
  });

  test('an item that waits for a capture is still checked', async () => {
    const { problems } = await load({ 's.yml': suiteOf(steps('!var order, bdy: 1')) });
    expect(problems).toEqual([expect.stringContaining('Unknown field "bdy"')]);
  });

  test('a capture is not seen in its own step, nor in another test', async () => {
    const tests = `- { name: a, ${expecting('[!capture id, !var id ]')} }\n- { name: b, ${expecting('!var id')} }`;
    expect((await load({ 's.yml': suiteOf(tests) })).problems).toEqual([
      expect.stringContaining('The variable "id" is used before it is captured'),
      expect.stringContaining('Undefined variable "id"'),
    ]);
  });
});

test.each([
  ['!var ordr', 'Undefined variable "ordr" (Did you mean "order"?)'],
  ['!var random.uid', 'Did you mean "random.uuid"?'],
  ['!var order.idd', 'The variable "order" has no "idd" (Did you mean "id"?)'],
  ['!var ""', '!var needs a name'],
  ['!var [a]', '!var takes text, not a list'],
  ['!var env.TOKN', 'The environment variable TOKN is not set (Did you mean "TOKEN"?)'],
  ['!var env.constructor', 'is not set'],
  ['!var env.TOKEN.number', 'The environment variable TOKEN is not a number'],
  ['!var "random.int(2, 1)"', 'has an empty range'],
  ['!template "${order"', 'never closed'],
  ['!template "${}"', 'with no name'],
  ['!template "${order}"', 'is a map, which a template cannot hold'],
])('%s is a load error', async (value, message) => {
  const files = { 's.yml': suiteOf(`- { name: t, vars: { order: { id: 1 } }, ${expecting(value)} }`) };
  expect((await load(files, { env: { TOKEN: 'x' } })).problems).toEqual([expect.stringContaining(message)]);
});

test('a disabled test may need an environment variable that is not set', async () => {
  await prepare('- { name: t, disabled: { reason: r }, expectations: [!var env.A] }');
  await prepare(
    `- { name: t, disabled: { reason: r }, vars: { a: !var env.A }, ${expecting('[!var a, !var env.B ]')} }`,
  );
  await prepare(
    `- { name: t, disabled: { reason: r }, inputs: [!acme/request@1 { path: /, status: !var env.A.number }] }`,
  );
});

test("seeds see the suite's vars only", async () => {
  const files = (name: string) => ({
    's.yml': suiteOf(`- { name: t, vars: { own: 1 }, expectations: [${INLINE}] }`, 'vars: { shared: 1 }'),
    'seed/a.yml': `!acme/topic@1\ntopic: !var ${name}\nrecords: []`,
  });
  expect((await loadValid(files('shared'))).suite.seeds[0]!.preview).toMatchObject({ topic: '1' });
  expect((await load(files('own'))).problems).toEqual([expect.stringContaining('Undefined variable "own"')]);
});

test.each([
  (previous: string) => `[${Array(9).fill(`!var ${previous} `).join(',')}]`,
  (previous: string) => `!template "${`\${${previous}}`.repeat(9)}"`,
])('variables cannot multiply without limit', async (grow) => {
  const vars = Array.from({ length: 12 }, (_, index) => `  v${index + 1}: ${grow(`v${index}`)}`).join('\n');
  const { problems } = await load({
    's.yml': suiteOf(`- { name: t, ${expecting('1')} }`, `vars:\n  v0: abc\n${vars}`),
  });
  expect(problems).toEqual([expect.stringContaining('Variables expand to more than')]);
});
