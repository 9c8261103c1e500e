import { symlinkSync } from 'node:fs';
import path from 'node:path';
import { folderWith, INLINE, load, loadFolder, loadValid, suiteOf, TOPIC } from '../testing/packages';

const named = (name: string) => `name: ${name}\nservices: [a]\ntests: [{ name: t, expectations: [${INLINE}] }]\n`;
const namesOf = ({ suites }: { suites: { name: string }[] }) => suites.map(({ name }) => name);
const usingFile = suiteOf('- { name: t, expectations: [out] }');

test('packages are found at any depth, in the same order on every platform', async () => {
  const loaded = await loadValid({
    'b/deep/er/s.YAML': named('deep'),
    'a/é.yml': named('accent'),
    'a/b.yaml': named('lower'),
    'a/Z.yml': named('upper'),
    'z.yml': named('top'),
    '.hidden/s.yml': named('hidden'),
    'a/.#b.yaml': 'an editor lock: [',
    'node_modules/x/s.yml': named('installed'),
  });
  expect(namesOf(loaded)).toEqual(['top', 'upper', 'lower', 'accent', 'deep']);
});

test('links are followed, but not in circles', async () => {
  const folder = folderWith({ 'a/s.yml': usingFile, 'a/expectations/out.yml': TOPIC });
  symlinkSync(folder, path.join(folder, 'a/up'));
  symlinkSync(folderWith({ 's.yml': named('linked') }), path.join(folder, 'b'));
  symlinkSync('.', path.join(folder, 'a/expectations/here'));
  symlinkSync('self', path.join(folder, 'self'));
  const loaded = await loadFolder(folder);
  expect([namesOf(loaded), loaded.problems, loaded.warnings]).toEqual([['s', 'linked'], [], []]);
});

test('nested packages inherit nothing', async () => {
  const { problems } = await load({ 's.yml': usingFile, 'expectations/out.yml': TOPIC, 'inner/s.yml': usingFile });
  expect(problems).toEqual([
    'inner/s.yml:4:29 There is no expectation named "out" in expectations/ (The suite has no folder expectations/ beside it. Create expectations/out.yml, or write the expectation inline.)',
  ]);
});

test("a package's own folders are not packages, but others of those names may be", async () => {
  const loaded = await loadValid({
    'a/s.yml': named('a'),
    'a/inputs/more/s.yml': named('part of a'),
    'a/options/s.yml': named('options'),
    'b/inputs/s.yml': named('inputs'),
  });
  expect(namesOf(loaded)).toEqual(['a', 'options', 'inputs']);
});

test('other YAML outside a package is a warning, but a broken suite is a problem', async () => {
  const { problems, warnings } = await load({
    'compose.yml': 'name: x\nservices:\n  db: {}\n',
    'chart/template.yml': 'a: {{ b',
    'one/s.yml': 'name: x\ntests: [\n',
    'two/s.yml': 'name: x\nservices: [a]\ntest: []\n',
  });
  expect(problems.map((problem) => problem.split(':')[0])).toEqual(['one/s.yml', 'two/s.yml']);
  expect(warnings.map((warning) => warning.split(':')[0])).toEqual(['compose.yml', 'chart/template.yml']);
});

test.each([
  ['b.yml', 'name: ['],
  ['b.yml', '"never closed'],
  ['b.yml', ''],
  ['alone/b.yml', 'name: ['],
  ['alone/b.yml', 'name: x\nService: [a]\nTests: []'],
])('%s with %j is not left out of a run that passes', async (file, text) => {
  const { problems } = await load({ 'a.yml': named('a'), [file]: text });
  expect(problems[0]?.split(':')[0]).toBe(file);
});

test('a name may have an extension, dots and sub-folders, and may be repeated', async () => {
  const { suite, warnings, directory } = await loadValid({
    's.yml': suiteOf('- { name: t, expectations: [a.b, a.b.yml, sub/c, ./sub/c.YAML, 007, café] }'),
    'expectations/a.b.yml': TOPIC,
    'expectations/sub/c.YAML': TOPIC,
    'expectations/007.yaml': TOPIC,
    'expectations/cafe\u0301.yaml': TOPIC,
  });
  const files = suite.tests[0]!.steps[0]!.expectations.map(({ node }) => path.basename(node.location.file));
  expect(files).toEqual(['a.b.yml', 'a.b.yml', 'c.YAML', 'c.YAML', '007.yaml', 'cafe\u0301.yaml']);
  expect(warnings).toEqual([]);
  expect(suite.files).toHaveLength(5);
  expect(suite.files[0]).toBe(path.join(directory, 's.yml'));
});

test('two files of one name are refused', async () => {
  const { problems } = await load({
    's.yml': usingFile,
    'expectations/out.yml': TOPIC,
    'expectations/out.yaml': TOPIC,
  });
  expect(problems).toEqual([expect.stringContaining('Both out.yaml and out.yml have the name "out"')]);
});

test('seeds are sorted, and those in sub-folders are not sent', async () => {
  const files = { 's.yml': named('s'), 'seed/b.yml': TOPIC, 'seed/a.yml': TOPIC, 'seed/old/c.yml': TOPIC };
  const { suite, warnings } = await loadValid(files);
  expect(suite.seeds.map(({ reference }) => path.basename(reference.file))).toEqual(['a.yml', 'b.yml']);
  expect(warnings).toEqual([expect.stringMatching(/^seed\/old\/c.yml:1:1 This seed is in a sub-folder/)]);
});

test('an unused file is a warning even when malformed, unless a suite that might use it is left out', async () => {
  const files = { 'a.yml': usingFile, 'b.yml': named('b'), 'expectations/out.yml': TOPIC, 'inputs/spare.yml': '[' };
  expect((await loadValid(files)).warnings).toEqual(['inputs/spare.yml:1:1 No test uses this file']);
  const filtered = await loadValid(files, { includeSuite: (file) => file.endsWith('b.yml') });
  expect([namesOf(filtered), filtered.warnings]).toEqual([['b'], []]);
});

test('nothing to run is a problem that says why', async () => {
  const folder = folderWith({ 'empty/notes.txt': '', 'full/s.yml': named('s') });
  const problemsIn = async (name: string, settings = {}) =>
    (await loadFolder(path.join(folder, name), settings)).problems;
  expect(await problemsIn('missing')).toEqual([expect.stringMatching(/missing does not exist \(Give the folder/)]);
  expect(await problemsIn('full/s.yml')).toEqual([expect.stringContaining('is a file')]);
  expect(await problemsIn('empty')).toEqual([expect.stringMatching(/^No suite found in .* \(A suite is a/)]);
  expect(await problemsIn('full', { includeSuite: () => false })).toEqual([
    expect.stringContaining('--include-suites matches none of the 1 suite file'),
  ]);
});
