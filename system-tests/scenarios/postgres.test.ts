import { readdirSync, readFileSync } from 'node:fs';
import path from 'node:path';
import { repository } from '../support/cli';
import { hasPostgres, runtimes } from '../support/environment';
import { expectAllPassed, expectOutcome, runProject, suite } from '../support/relay-project';
import { copyOfExample } from './support/example';

const rows = (fields: string) => `!acme/postgres-rows@1 { ${fields} }`;
const usable = runtimes.filter((runtime) => runtime === 'docker' || hasPostgres);

/** It runs after the example's own suite, on the same server. */
const MORE = suite(
  'more',
  ['ledger'],
  [
    { name: 'starts empty', expect: rows('table: entries, rows: []') },
    { name: 'extra row', expect: rows('table: accounts, rows: [{ id: 007 }]') },
    { name: 'refused row', send: rows('table: accounts, rows: [{ id: 7, holder: again }]'), expect: 'one-entry' },
    { name: 'unknown column', expect: rows('table: entries, rows: [{ amont: 1 }]') },
  ],
  'options: [!acme/postgres-options@1 { timeout: 0, quietPeriod: 0 }]',
);

(usable.length > 0 ? describe : describe.skip)('the PostgreSQL example', () => {
  test.each(usable.length > 0 ? usable : ['process'])('passes under the %s runtime', async (runtime) => {
    const project = copyOfExample('postgres', [], { 'src/system-test/more.yml': MORE });
    const run = await runProject(project, ['--runtime', runtime]);
    expectAllPassed(run.testsOf('booking'));
    const [empty, extra, refused, unknown] = run.testsOf('more');
    expectOutcome(empty, 'passed');
    expectOutcome(extra, 'failed', '1 unexpected row', "Joe's Diner");
    expectOutcome(refused, 'errored', 'PostgreSQL refused the row: duplicate key', 'more.yml');
    expectOutcome(unknown, 'errored', 'Did you mean "amount"?');
  });

  test('fails with a service that loses digits', async () => {
    const project = copyOfExample('postgres', [
      ['src/main.ts', "payment.get('amount')", "Number(payment.get('amount'))"],
    ]);
    const flags = ['--runtime', usable[0], '--verifier-timeout-seconds', '5', '--test-name', 'every digit'];
    const run = await runProject(project, flags);
    expectOutcome(run.testsOf('booking')[0], 'failed', 'Nearest row', '12345678901234568', 'one-entry.yml');
    expect(run.stderr).toContain('Tables that no test checks: accounts');
  });
});

test('the extension imports only the public API, pg and Node', () => {
  const folder = path.join(repository, 'examples/postgres/extension');
  const source = readdirSync(folder).map((file) => readFileSync(path.join(folder, file), 'utf8'));
  const imported = source.join().match(/(?<=from ')(?!node:|\.\/)[^']+/g);
  expect(new Set(imported)).toEqual(new Set(['creek-system-test/extension', 'pg']));
});
