import { assign, CreekError, ExactNumber, fingerprint, type Pattern, type Value } from '@creek-system-test/extension';
import { describeUnreadable, valueOf, type DecodedRecord } from '../records/decode-record';
import type { ExpectedRecord } from '../records/record-pattern';
import type { ExpectedTopic } from './expected-topic';

/** How the records of one topic compare with what was expected of it. */
export interface Judgement extends ReturnType<typeof assign> {
  readonly expected: ExpectedTopic;
  readonly records: readonly DecodedRecord[];
  /** For each record, what patterns see of it. */
  readonly values: readonly Value[];
  readonly wrongCounts: readonly Pattern[];
  readonly passed: boolean;
}

export function judge(expected: ExpectedTopic, records: readonly DecodedRecord[]): Judgement {
  const values = records.map((record) => valueOf(record, expected.details));
  const assignment = assign({
    expected: expected.records.map((record) => ({ pattern: record.pattern, chain: chainOf(record, expected) })),
    actual: records.map(({ raw }, index) => ({ value: values[index] ?? null, lane: raw.partition })),
    allowExtra: expected.allowExtra,
  });
  const wrongCounts = expected.counts.filter((count) => !count.matches(ExactNumber.of(records.length)));
  return { ...assignment, expected, records, values, wrongCounts, passed: assignment.ok && wrongCounts.length === 0 };
}

/** Entries with one chain must be met in their order. */
export function chainOf({ fields }: ExpectedRecord, { ordering }: ExpectedTopic): string | undefined {
  if (ordering !== 'BY_KEY') return ordering === 'STRICT' ? '' : undefined;
  const key = fields.get('key')?.literal;
  if (key === undefined) return undefined;
  // To Kafka, one key in two windows is two keys.
  const window = fields.get('window');
  return window ? `${fingerprint(key)} ${window.describe()}` : fingerprint(key);
}

/** A record that cannot be read is an error, even where any record would do, unless its very bytes were expected. */
export function refuseUnreadable({ expected, records, pairs }: Judgement): void {
  if (records.every(({ unreadable }) => !unreadable)) return;
  const takenBy = new Map(pairs.map((actual, index) => [actual, expected.records[index]]));
  for (const [index, record] of records.entries()) {
    for (const part of ['key', 'value'] as const) {
      if (record.unreadable?.[part] === undefined || takenBy.get(index)?.rawParts?.includes(part)) continue;
      const isMismatchOfBytes =
        !takenBy.has(index) && !expected.allowExtra && expected.records.some((it) => it.rawParts?.includes(part));
      if (isMismatchOfBytes) continue;
      throw new CreekError({ ...describeUnreadable(record, expected.open.topic, part), location: expected.location });
    }
  }
}

export function capturesOf({ expected, records, values, pairs }: Judgement): Map<string, Value> {
  const captured = new Map<string, Value>();
  const keep = (value: Value, name: string): unknown => captured.set(name, value);
  for (const count of expected.counts) count.captures(ExactNumber.of(records.length)).forEach(keep);
  expected.records.forEach(({ pattern }, index) => pattern.captures(values[pairs[index] ?? -1]).forEach(keep));
  return captured;
}
