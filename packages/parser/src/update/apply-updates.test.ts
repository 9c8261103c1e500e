import { chmodSync, lstatSync, readdirSync, readFileSync, statSync, symlinkSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import type { Suite } from '@creek-system-test/model';
import { applyUpdates, type ExpectationUse } from '..';
import { editAt } from '../testing/edits';
import { folderWith, loadFolder, loadValid, show, suiteOf, TOPIC } from '../testing/packages';

const twoTests = suiteOf('- { name: a, expectations: [out] }\n- { name: b, expectations: [out] }');
const inline = '!acme/topic@1 { topic: t, records: [{ key: 1 }] }';

/** Each test wants this key in its first record, or is content. */
function wanting(suite: Suite, ...keys: (number | undefined)[]): ExpectationUse[] {
  return suite.tests.map(({ name, steps }, index) => {
    const { node } = steps[0]!.expectations[0]!;
    const edits = keys[index] === undefined ? [] : [editAt(node, ['replace', 'records.0.key', keys[index]])];
    return { file: node.location.file, test: name, edits, items: [node.location] };
  });
}

async function outcomeOf(uses: ExpectationUse[]) {
  const { changed, skipped } = await applyUpdates(uses);
  return [...changed.map(({ summary }) => summary), ...skipped.map((problem) => show(problem))];
}

async function shared(content: string | Uint8Array = TOPIC) {
  const { suite, directory } = await loadValid({ 's.yml': twoTests, 'expectations/out.yml': content });
  return { suite, file: path.join(directory, 'expectations/out.yml') };
}

test('a file keeps its encoding, line ends and mode, and no draft is left', async () => {
  const encode = (text: string) => Buffer.from(`\uFEFF${text.replaceAll('\n', '\r\n')}`, 'utf16le').swap16();
  const { suite, file } = await shared(encode(TOPIC));
  chmodSync(file, 0o766);
  expect(await outcomeOf(wanting(suite, 2, 2))).toEqual(['1 value changed']);
  expect(readFileSync(file)).toEqual(encode(TOPIC.replace('key: 1', 'key: 2')));
  expect([statSync(file).mode & 0o777, readdirSync(path.dirname(file))]).toEqual([0o766, ['out.yml']]);
});

test.each([
  [[2, 3], '"a" and "b" want different contents'],
  [[undefined, 3], '"b" wants it changed, but it is right for "a"'],
])('a file is left alone when tests want %j', async (keys, message) => {
  const { suite, file } = await shared();
  expect(await outcomeOf(wanting(suite, ...keys))).toEqual([
    expect.stringContaining(`out.yml:4:10 out.yml was not updated: ${message}`),
  ]);
  expect(readFileSync(file, 'utf8')).toBe(TOPIC);
});

test('a file that changed since it was loaded is left alone', async () => {
  const { suite, file } = await shared();
  writeFileSync(file, `${TOPIC}# mine\n`);
  expect(await outcomeOf(wanting(suite, 2, 2))).toEqual([
    expect.stringContaining('it has changed since the run began'),
  ]);
  expect(readFileSync(file, 'utf8')).toBe(`${TOPIC}# mine\n`);
});

test("tests' own inline expectations are changed side by side", async () => {
  const text = (...keys: number[]) =>
    suiteOf(
      keys
        .map((key, index) => `- { name: t${index}, expectations: [${inline.replace(': 1', `: ${key}`)}] }`)
        .join('\n'),
    );
  const { suite } = await loadValid({ 's.yml': text(1, 1, 1) });
  const uses = wanting(suite, 20, undefined, 30);
  expect(await outcomeOf(uses.map((use) => ({ ...use, items: undefined })))).toEqual([
    expect.stringContaining('not updated'),
  ]);
  expect(await outcomeOf(uses)).toEqual(['2 values changed']);
  expect(readFileSync(suite.location.file, 'utf8')).toBe(text(20, 1, 30));
});

test('the rows of a table share their inline expectation', async () => {
  const { suite } = await loadValid({
    's.yml': suiteOf(`- { name: t, each: [{ n: 1 }, { n: 2 }], expectations: [${inline}] }`),
  });
  expect(await outcomeOf(wanting(suite, undefined, 2))).toEqual([expect.stringContaining('it is right for "t [n=1]"')]);
});

test('a linked file is one file, and stays a link', async () => {
  const folder = folderWith({ 's.yml': twoTests.replace('[out]', '[link]'), 'expectations/out.yml': TOPIC });
  const link = path.join(folder, 'expectations/link.yml');
  symlinkSync('out.yml', link);
  const suite = (await loadFolder(folder)).suites[0]!;
  expect(await outcomeOf(wanting(suite, 2, undefined))).toEqual([expect.stringContaining('it is right for "b"')]);
  expect(await outcomeOf(wanting(suite, 2, 2))).toEqual(['1 value changed']);
  expect([lstatSync(link).isSymbolicLink(), readFileSync(link, 'utf8')]).toEqual([
    true,
    TOPIC.replace('key: 1', 'key: 2'),
  ]);
});

test('a file of records is never rewritten', async () => {
  const file = path.join(folderWith({ 'a.jsonl': '{"key": 1}\n' }), 'a.jsonl');
  const edits = [{ kind: 'remove', at: { file, line: 1, column: 1 } } as const];
  expect(await outcomeOf([{ file, test: 't', edits }])).toEqual([
    expect.stringContaining('a file of records is never rewritten'),
  ]);
});
