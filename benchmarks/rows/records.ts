import { readFileSync } from 'node:fs';
import path from 'node:path';
import type { Row } from '../bench';
import { medians, time, timed, withinRatio, withinTime } from '../measure';
import { jsonLines, samples, suite, topicItem, type Sample } from '../suites';

const MEMORY_LIMIT_MB = 500;
const FROM_FILE = 'from: records.jsonl';

export const bulk: Row = async (bench) => {
  for (const [folder, count] of Object.entries({ large: 100_000, small: 10_000 })) {
    bench.project.write({
      [`${folder}/suite.yml`]: suite(folder, [
        { input: topicItem('in', FROM_FILE), expectation: topicItem('out', FROM_FILE) },
      ]),
      [`${folder}/records.jsonl`]: jsonLines(samples(count)),
    });
  }
  const read = (): Sample[] =>
    readFileSync(path.join(bench.project.root, 'large/records.jsonl'), 'utf8')
      .trimEnd()
      .split('\n')
      .map((line) => JSON.parse(line) as Sample);
  const { large, peakMb, small, floor } = await medians(async () => {
    const { meanTestMs: large, peakMb } = await bench.run('large');
    const { meanTestMs: small } = await bench.run('small');
    return { large, peakMb, small, floor: await bench.floor((roundTrip) => timed(() => roundTrip(read()))) };
  });
  return [
    withinRatio('100,000 records in and out, through `from:`', large, floor, 'the floor', 2),
    withinRatio('The same against 10,000 records', large, small, 'the time of 10,000', 12),
    {
      measure: "The runner's peak memory with 100,000",
      figures: `${peakMb.toFixed(0)} MB`,
      target: `under ${MEMORY_LIMIT_MB} MB`,
      met: peakMb < MEMORY_LIMIT_MB,
    },
  ];
};

/** Keys are matchers too, so that no record can be looked up by its key. */
export const matching: Row = async (bench) => {
  const records = samples(10_000);
  const wrongId = records.length / 2;
  const expected = records.map(({ value: { id } }) => {
    const text = id === wrongId ? 'other' : 'record';
    return `  - { key: !regex 'key-\\d+', value: { id: ${id}, text: !contains '${text} ${id}' } }\n`;
  });
  bench.project.write({
    'matching/suite.yml': suite('matching', [{ input: topicItem('in', FROM_FILE), expectation: 'matchers' }]),
    'matching/records.jsonl': jsonLines(records),
    'counting/suite.yml': suite('counting', [
      { input: topicItem('in', FROM_FILE), expectation: topicItem('out', `count: ${records.length}`) },
    ]),
    'counting/records.jsonl': jsonLines(records),
    'matching/expectations/matchers.yml': `!creek/kafka-topic@1\ntopic: out\nrecords:\n${expected.join('')}`,
  });
  const { matched, counted } = await medians(async () => ({
    matched: (await bench.run('matching', [], 'failed')).meanTestMs,
    counted: (await bench.run('counting')).meanTestMs,
  }));
  const result = withinTime('Matching 10,000 records, all with matchers, one wrong', matched - counted, 1000);
  return [{ ...result, figures: `${result.figures}, of the test's ${time(matched)}` }];
};
