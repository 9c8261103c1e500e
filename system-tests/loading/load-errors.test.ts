import { expectExitCode, runCli } from '../support/cli';
import type { Files } from '../support/project';
import { expected, expecting, lines, projectWith, suite } from './project';

const ONE_RECORD = expected('records:', '  - key: 1');

async function validate(files: Files, code: number, args = ['tests']): Promise<string> {
  const cwd = projectWith(files);
  const result = await runCli(['validate', ...args], { cwd, env: { NO_COLOR: '1', SHOP_TOKEN: 'secret' } });
  expectExitCode(result, code);
  return result.output.replaceAll(cwd, '<project>');
}

test('no folder, no suite, and no suite chosen', async () => {
  expect(await validate({}, 2)).toMatchSnapshot();
  expect(await validate({ 'compose.yml': 'services:\n  db: {}\n' }, 2)).toMatchSnapshot();
  expect(await validate(expecting({ 'a.yml': ONE_RECORD }), 2, ['tests', '--include-suites', 'a'])).toMatchSnapshot();
});

test('a descriptor that imports a bare JSON value is told what to do', async () => {
  const files = { 'port.json': '8080', 'a.descriptor.ts': "import port from './port.json';\nexport default port;" };
  expect(await validate(files, 2)).toContain('an imported JSON file must hold an object or an array');
});

test('mistakes in suites', async () => {
  const files = {
    'a.yml': lines(
      'name: echoes',
      'services: [echo]',
      'option: []',
      'tests:',
      '  - name: has a misspelt name',
      '    expectations: [one-recrod]',
      '  - name: is unfinished',
      '  - name: is disabled without a reason',
      '    disabled: true',
      '    inputs: [one-record]',
      '    expectations: one-record',
      '  - name: has a bad option',
      '    options:',
      '      - !creek/kafka-options@1',
      '        outputOrdering: by_key',
      '        verifierTimeout: 2 minutes',
      '    expectations: [one-record]',
    ),
    'b.yml': lines('name: has no tests', 'services: []'),
    'c.yml': ONE_RECORD,
    'expectations/one-record.yml': ONE_RECORD,
    'expectations/one-record.yaml': ONE_RECORD,
  };
  expect(await validate(files, 2)).toMatchSnapshot();
});

test('mistakes in types, fields and tags', async () => {
  const files = expecting({
    'a-type.yml': lines('!creek/kafka-topic', 'topic: out'),
    'b-no-type.yml': lines('topic: out'),
    'c-other-kind.yml': lines("'@type': creek/kafka-options@1"),
    'd-fields.yml': expected('records:', '  - key: 1', '    vaule: a', '  - key: 2', '    key: 3'),
    'e-tags.yml': expected('records:', '  - value: !regx a', '  - value: !near 1', '  - value: !hex abc'),
    'f-files.yml': expected('records:', '  - value: !file phto.png'),
    'photo.png': '',
  });
  const seed = lines('!creek/kafka-topic@1', 'topic: in', 'records:', '  - key: !any');
  expect(await validate({ ...files, 'seed/a.yml': seed }, 2)).toMatchSnapshot();
});

test('files that cannot be read without guessing', async () => {
  const files = expecting({
    'a-code-page.yml': Buffer.from(expected('records:', '  - value: café'), 'latin1'),
    'b-tab.yml': expected('records:', '\t- key: 1'),
    'c-pasted.yml': expected('records:', '  - key:\u00A01'),
    'd-two-documents.yml': `${ONE_RECORD}---\n${ONE_RECORD}`,
    'e-indentation.yml': expected('records:', '  - key: 1', '      value: a'),
    'f-unquoted.yml': expected('records:', '  - value: @home'),
    'g-empty.yml': '# to do\n',
    'h-alias.yml': expected('records:', '  - &first { key: 1 }', '  - *frist'),
  });
  expect(await validate(files, 2)).toMatchSnapshot();
});

test('files past a limit', async () => {
  const levels = ['a', 'b', 'c', 'd', 'e', 'f', 'g', 'h'];
  const aliases = levels.slice(1).map((name, index) => `  - &${name} [${Array(9).fill(`*${levels[index]}`)}]`);
  const files = expecting({
    'aliases.yml': expected('notes:', '  - &a x', ...aliases),
    'deep.yml': expected(`notes: ${'['.repeat(100_000)}`),
    'large.yml': expected(`notes: ${'x'.repeat(9_000_000)}`),
  });
  expect(await validate(files, 2)).toMatchSnapshot();
});

test('mistakes in record files', async () => {
  const files = expecting({
    'a.yml': expected('from: a.csv'),
    'a.csv': lines('key;value.price', '1;1,5', '1.2E+18;2', '3;4;5'),
    'b.yml': expected('from: b.jsonl'),
    'b.jsonl': lines('{"key": 1}', '{"key": 2},'),
    'c.yml': expected('from: c.csv'),
    'c.csv': lines('key,value'),
    'd.yml': expected('from: ../data/d.csv'),
  });
  expect(await validate(files, 2)).toMatchSnapshot();
});

test('mistakes in variables and tables', async () => {
  const files = {
    'suite.yml': suite(
      '  - name: has a misspelt variable',
      '    vars:',
      '      orderId: !var random.uuid',
      '      token: !var env.SHOP_TOKN',
      '      path: !template /orders/${orderId',
      '    expectations: [order]',
      '  - name: uses a capture too soon',
      '    expectations: [capture, order]',
      '  - name: has no table',
      '    each: cases.csv',
      '    expectations: [order]',
    ),
    'expectations/order.yml': expected('records:', '  - value: !var orderID'),
    'expectations/capture.yml': expected('records:', '  - value: !capture orderID'),
  };
  expect(await validate(files, 2)).toMatchSnapshot();
});

test('files as people save them are valid, and an unused one is only a warning', async () => {
  const files = expecting({
    'é space.YAML': Buffer.from(`\uFEFF${ONE_RECORD}---\n`.replaceAll('\n', '\r\n'), 'utf16le'),
    'from.yaml': `\uFEFF${expected('from: rows.CSV')}`,
    'rows.CSV': '\uFEFFsep=;\r\n key ; value.name \r\n\r\n1;Zoë\r\n;\r\n',
  });
  expect(await validate({ ...files, 'inputs/spare.yml': '[' }, 0)).toMatchSnapshot();
});
