import {
  ExactNumber,
  nearest,
  plural,
  renderValue,
  type Detail,
  type Pattern,
  type Problem,
} from '@creek-system-test/extension';
import { placeOf, type DecodedRecord } from '../records/decode-record';
import { describeTopic } from '../resources/topic';
import { chainOf, type Judgement } from './judge';

const MOST_EXPLAINED = 3;
const MOST_LISTED = 10;

/** The words for a topic's records, or for a table's rows. */
export interface Wording {
  readonly noun: string;
  readonly place: string;
}

/** Says what was missing, different, out of order and extra, in a bounded number of lines. */
export function explain(judgement: Judgement, wording?: Wording): Problem[] {
  const { expected, records, wrongCounts } = judgement;
  const words = wording ?? { noun: 'record', place: `on ${describeTopic(expected.open.topic)}` };
  const unclaimed = [...judgement.extra];
  return [
    ...explainMissing(judgement, unclaimed, words),
    ...explainMisordered(judgement),
    ...explainExtra(judgement, unclaimed, words),
    ...wrongCounts.map((count) => ({
      message: `Expected ${count.literal instanceof ExactNumber ? '' : 'a count of '}${count.describe()} ${words.noun}s ${words.place}, but ${records.length} arrived`,
      location: count.location,
      details: records.length > 0 ? [listRecords('What arrived', records, judgement)] : [],
    })),
  ];
}

export function listRecords(title: string, records: readonly DecodedRecord[], shown?: Judgement): Detail {
  const values = new Map(records.slice(0, MOST_LISTED).map((it) => [it, shown?.values[shown.records.indexOf(it)]]));
  const line = (record: DecodedRecord): string => {
    const value = values.get(record) ?? new Map().set('key', record.key).set('value', record.value);
    return `partition ${record.raw.partition}, offset ${record.raw.offset}: ${renderValue(value)}`;
  };
  return list(title, records, line);
}

function list<T>(title: string, items: readonly T[], line: (item: T) => string): Detail {
  const rest = items.length > MOST_LISTED ? [`… and ${plural(items.length - MOST_LISTED, 'other')}`] : [];
  return { kind: 'text', title, lines: [...items.slice(0, MOST_LISTED).map(line), ...rest] };
}

/** Takes the records that it shows as near misses out of `unclaimed`, so that they are not called extra as well. */
function explainMissing(judgement: Judgement, unclaimed: number[], { noun, place }: Wording): Problem[] {
  const { expected, records, values, pairs } = judgement;
  const missing = expected.records.filter((_, index) => pairs[index] === undefined).map(({ pattern }) => pattern);
  const [first] = missing;
  if (!first) return [];
  if (records.length === 0) {
    const message = `Expected ${plural(missing.length, noun)} ${place}, but ${noun === 'row' ? 'it is empty' : 'none arrived'}`;
    return [{ message, location: first.location, details: [list('Missing', missing, (it) => it.describe())] }];
  }

  const explainOne = (pattern: Pattern): Problem => {
    const isUnclaimed = unclaimed.length > 0;
    const position = nearest(pattern, isUnclaimed ? unclaimed.map((index) => values[index] ?? null) : values) ?? 0;
    const index = isUnclaimed ? (unclaimed.splice(position, 1)[0] ?? 0) : position;
    const where = placeOf(records[index] as DecodedRecord);
    const differences = pattern.differences(values[index]);
    if (isUnclaimed && differences.length > 0) {
      const details = [{ kind: 'differences', title: `Nearest ${noun} (${where})`, differences } as const];
      return { message: `No ${noun} ${place} matches this one`, location: pattern.location, details };
    }
    const title = `Nearest ${noun} (${where}), which another entry accounts for`;
    return {
      message: `This ${noun} is missing ${place}: found ${records.length} of ${plural(expected.records.length, noun)}`,
      location: pattern.location,
      details: [
        { kind: 'text', title: 'Missing', lines: [pattern.describe()] },
        differences.length > 0
          ? { kind: 'differences', title, differences }
          : { kind: 'text', title, lines: [renderValue(values[index])] },
      ],
    };
  };
  const problems = missing.slice(0, MOST_EXPLAINED).map(explainOne);
  const rest = missing.slice(MOST_EXPLAINED);
  if (!rest[0]) return problems;
  const line = (it: Pattern): string => `line ${it.location.line}: ${it.describe()}`;
  const message = `${plural(rest.length, `more expected ${noun}`)} ${place} had no match`;
  return [...problems, { message, location: rest[0].location, details: [list('Missing', rest, line)] }];
}

function explainMisordered(judgement: Judgement): Problem[] {
  const { expected, records, pairs, misordered } = judgement;
  const [firstIndex] = misordered;
  const first = expected.records[firstIndex ?? -1];
  if (firstIndex === undefined || !first) return [];
  const chain = chainOf(first, expected);
  const inChain = expected.records.flatMap((entry, index) => {
    const record = records[pairs[index] ?? -1];
    return record && chainOf(entry, expected) === chain ? [{ entry, record, index }] : [];
  });
  const arrived = inChain.sort(
    ({ record: { raw: a } }, { record: { raw: b } }) => a.partition - b.partition || a.offset - b.offset,
  );
  const from = Math.max(0, arrived.findIndex(({ index }) => index === firstIndex) - MOST_LISTED / 2);
  const line = ({ entry, record, index }: (typeof arrived)[number]): string =>
    `partition ${record.raw.partition}, offset ${record.raw.offset}: ${entry.pattern.describe()} ` +
    `(line ${entry.pattern.location.line}${index === firstIndex ? ', this one' : ''})`;
  const others = misordered.length > 1 ? `, as did ${plural(misordered.length - 1, 'other')}` : '';
  return [
    {
      message: `This record arrived out of order on ${describeTopic(expected.open.topic)}${others}`,
      location: first.pattern.location,
      hint: `outputOrdering is ${expected.ordering}. NONE, in the Kafka options, accepts any order.`,
      details: [list('Order of arrival', arrived.slice(from), line)],
    },
  ];
}

function explainExtra(judgement: Judgement, unclaimed: readonly number[], { noun, place }: Wording): Problem[] {
  const { expected, records } = judgement;
  if (expected.allowExtra || unclaimed.length === 0) return [];
  const extra = unclaimed.flatMap((index) => records[index] ?? []);
  const message =
    expected.records.length === 0
      ? `Expected nothing ${place}, but found ${plural(extra.length, noun)}`
      : `Found ${plural(extra.length, `extra ${noun}`)} ${place}`;
  return [{ message, location: expected.location, details: [listRecords('Not expected', extra, judgement)] }];
}
