import path from 'node:path';
import type { Suite } from '@creek-system-test/model';
import fc from 'fast-check';
import { inShard, suiteFilter, withChosenTests } from './filters';

const cwd = path.resolve('/project');
const testDirectory = path.join(cwd, 'src/tests');
const files = ['a.yml', 'data.yml', 'pay/a.yml', 'pay/c++ (old).yaml'];

test.each([
  ['.*', files],
  ['.*/src/tests/a\\.yml', ['a.yml']],
  ['.*/a.yml', ['a.yml', 'pay/a.yml']],
  ['../project/src/tests/a.yml', ['a.yml']],
  ['src/tests/pay/a.yml', ['pay/a.yml']],
  ['./src/tests/a.yml', ['a.yml']],
  ['a.yml', ['a.yml']],
  ['a|data', ['a.yml', 'data.yml']],
  ['(?i)DATA.YML', ['data.yml']],
  ['pay/', ['pay/a.yml', 'pay/c++ (old).yaml']],
  ['pay/c++ (old).yaml', ['pay/c++ (old).yaml']],
  ['at', []],
  ['a)|(b', []],
])('--include-suites %s', (filter, expected) => {
  const includes = suiteFilter([filter], { testDirectory, cwd, typed: '../project/src/tests' });
  expect(files.filter((file) => includes(path.join(testDirectory, file)))).toEqual(expected);
});

test.each([
  [['pays'], ['pays', 'pays twice (1+1)']],
  [['^pays$'], ['pays']],
  [['(1+1'], ['pays twice (1+1)']],
  [
    ['(1+1)', 'fund'],
    ['pays twice (1+1)', 'refunds'],
  ],
  [['none'], []],
])('--test-name %j', (filters, expected) => {
  const suite = { tests: ['pays', 'pays twice (1+1)', 'refunds'].map((name) => ({ name })) } as unknown as Suite;
  expect(withChosenTests([suite], filters).flatMap(({ tests }) => tests.map(({ name }) => name))).toEqual(expected);
});

test('shards hold every suite once, and differ by at most one that runs', () => {
  fc.assert(
    fc.property(fc.array(fc.boolean()), fc.integer({ min: 1, max: 8 }), (flags, count) => {
      const suites = flags.map((off, id) => ({ id, disabled: off ? { reason: 'off' } : undefined }));
      const shards = Array.from({ length: count }, (_, index) => inShard(suites, { index: index + 1, count }));
      expect(shards.flat().sort((left, right) => left.id - right.id)).toEqual(suites);
      const sizes = shards.map((shard) => shard.filter(({ disabled }) => !disabled).length);
      expect(Math.max(...sizes) - Math.min(...sizes)).toBeLessThanOrEqual(1);
    }),
    { seed: 1 },
  );
});
