import { mkdirSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { applyUpdates, loadTestPackages } from '@creek-system-test/parser';
import fc from 'fast-check';
import { decodeRecords } from '../records/decode-record';
import { offlineCodecs } from '../records/topic-codecs';
import { ownedOutput } from '../resources/topic';
import { expectationFileSchema, gatherExpectations } from './expected-topic';
import { judge } from './judge';
import { proposeEdits } from './propose-edits';

const topic = ownedOutput('out', { key: 'string', value: 'string' });
const directory = mkdtempSync(path.join(tmpdir(), 'edits-'));
const file = path.join(directory, 'expectations/e.yml');
mkdirSync(path.dirname(file));
writeFileSync(path.join(directory, 's.yml'), 'name: s\nservices: [a]\ntests: [{ name: t, expectations: [e] }]');
afterAll(() => rmSync(directory, { recursive: true }));

async function judgeFile(arrived: string[][], outputOrdering: string) {
  const types = { inputs: [], options: [], expectations: [{ type: 'topic', schema: expectationFileSchema }] };
  const { suites, problems } = await loadTestPackages({ directory, types, env: {} });
  expect(problems).toEqual([]);
  const services = [{ inputs: [], internals: [], outputs: [topic] }];
  const plan: any = { services, resources: () => [topic], options: () => [{ value: { outputOrdering } }] };
  const written: any = suites[0].tests[0].steps[0].expectations[0].preview;
  const [expected] = await gatherExpectations([written], { plan, codecs: offlineCodecs, use: 'expect' });
  const fetched = arrived.map(([key, value], offset) => ({
    topic: 'out',
    partition: 0,
    offset,
    timestamp: 0,
    headers: [],
    key: Buffer.from(key),
    value: Buffer.from(value),
  }));
  return judge(expected, await decodeRecords(fetched, expected.open));
}

async function update(entries: string[], arrived: string[][], ordering: string, more = ''): Promise<string> {
  writeFileSync(file, `!topic\ntopic: out\n${more}records:${entries.map((it) => `\n  - ${it}`).join('') || ' []'}\n`);
  const before = await judgeFile(arrived, ordering);
  const edits = before.passed ? [] : proposeEdits(before);
  expect((await applyUpdates([{ file, test: 't', edits }])).skipped).toEqual([]);
  return readFileSync(file, 'utf8');
}

test('a record rewrites the entry that has its key, and matchers that hold stay', async () => {
  const entries = ['{ key: let, value: !regex "1" }', '{ key: be, value: x } # about be'];
  const text = await update(
    entries,
    [
      ['let', '1'],
      ['it', 'y'],
      ['be', 'z'],
    ],
    'BY_KEY',
  );
  expect(text).toContain('{ key: let, value: !regex "1" }');
  expect(text).toContain('{ key: be, value: z } # about be');
});

test('an updated file passes, under each ordering', async () => {
  const [key, value] = [fc.constantFrom('a', 'b', 'c'), fc.constantFrom('x', 'y', 'z')];
  const entry = fc.oneof(
    { weight: 4, arbitrary: fc.tuple(key, value).map(([k, v]) => `{ key: ${k}, value: ${v} }`) },
    key.map((k) => `{ key: ${k} }`),
    value.map((v) => `{ value: ${v} }`),
  );
  const property = fc.asyncProperty(
    fc.array(entry, { maxLength: 6 }),
    fc.array(fc.tuple(key, value), { maxLength: 6 }),
    fc.constantFrom('NONE', 'BY_KEY', 'STRICT'),
    async (entries, arrived, ordering) => {
      const text = await update(entries, arrived, ordering);
      expect({ text, passed: (await judgeFile(arrived, ordering)).passed }).toEqual({ text, passed: true });
    },
  );
  await fc.assert(property, { seed: 11, numRuns: 150 });
});
