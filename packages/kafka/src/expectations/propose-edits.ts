import { ExactNumber, fingerprint, nearest, type Edit, type Value } from '@creek-system-test/extension';
import { valueOf, type DecodedRecord } from '../records/decode-record';
import { headersAsMap } from '../records/record-pattern';
import { DEFAULT_CLUSTER } from '../resources/topic';
import type { ExpectationFile, ExpectedTopic } from './expected-topic';
import type { Judgement } from './judge';

/** Beyond this many entries to choose from, the next one is taken rather than the nearest sought. */
const MOST_CANDIDATES = 200;

/**
 * The changes that make an expectation describe what arrived. Entries that hold stay. Each other record rewrites the
 * unmet entry nearest to it, where that keeps the order, or else gets a new entry. Entries left over go.
 */
export function proposeEdits(judgement: Judgement): Edit[] {
  const { expected, records, values, pairs, wrongCounts } = judgement;
  const edits = wrongCounts.flatMap((count) => count.edits(ExactNumber.of(records.length)));
  const misordered = new Set(judgement.misordered);
  /** For each record, its place among the entries. A new entry lies half a place before the one that follows it. */
  const places = new Map<number, number>();
  const unmet: number[] = [];
  pairs.forEach((actual, index) =>
    actual === undefined || misordered.has(index) ? unmet.push(index) : places.set(actual, index),
  );
  const moved = new Set(judgement.misordered.map((index) => pairs[index]));
  const wanted = expected.allowExtra ? nearestToUnmet(judgement, unmet) : undefined;

  for (const sequence of sequencesOf(judgement)) {
    let after = -1;
    for (const [position, actual] of sequence.entries()) {
      if (!places.has(actual) && (!wanted || wanted.has(actual) || moved.has(actual))) {
        const before = nextPlace(sequence, position, places) ?? pairs.length;
        const value = values[actual] ?? null;
        const choices = unmet.filter((index) => index > after && index < before && !misordered.has(index));
        const chosen = nearestEntry(expected, choices, value, sequence.length - position > 1);
        if (chosen === undefined) {
          const place = after < 0 ? before : Math.floor(after) + 1;
          edits.push(addition(expected, place, records[actual] as DecodedRecord));
          places.set(actual, place - 0.5);
        } else {
          edits.push(...(expected.records[chosen]?.pattern.edits(value) ?? []));
          unmet.splice(unmet.indexOf(chosen), 1);
          places.set(actual, chosen);
        }
      }
      after = Math.max(after, places.get(actual) ?? after);
    }
  }
  for (const index of unmet)
    edits.push({ kind: 'remove', at: expected.records[index]?.pattern.location ?? expected.location });
  return edits;
}

/** The records' indexes, in groups whose order the file must keep. */
function sequencesOf({ expected: { ordering }, records }: Judgement): number[][] {
  const sequences = new Map<string, number[]>();
  records.forEach(({ raw, key }, index) => {
    const name = ordering === 'NONE' ? `${index}` : `${raw.partition} ${ordering === 'STRICT' ? '' : fingerprint(key)}`;
    const sequence = sequences.get(name) ?? [];
    sequence.push(index);
    sequences.set(name, sequence);
  });
  return [...sequences.values()];
}

function nextPlace(
  sequence: readonly number[],
  position: number,
  places: ReadonlyMap<number, number>,
): number | undefined {
  for (let later = position + 1; later < sequence.length; later++) {
    const place = places.get(sequence[later] ?? -1);
    if (place !== undefined) return place;
  }
  return undefined;
}

/** Where extra records are ignored, only those that an unmet entry was probably meant for are written down. */
function nearestToUnmet({ expected, values, extra, pairs }: Judgement, unmet: readonly number[]): Set<number> {
  const free = [...extra];
  const wanted = new Set<number>();
  for (const index of unmet.filter((it) => pairs[it] === undefined)) {
    const pattern = expected.records[index]?.pattern;
    const position =
      pattern &&
      nearest(
        pattern,
        free.map((actual) => values[actual] ?? null),
      );
    if (position !== undefined) free.splice(position, 1).forEach((actual) => wanted.add(actual));
  }
  return wanted;
}

/** An entry with the record's key comes first; among those the earliest, if later records of the sequence need the rest. */
function nearestEntry(
  expected: ExpectedTopic,
  choices: readonly number[],
  value: Value,
  moreFollow: boolean,
): number | undefined {
  const scored = choices.slice(0, MOST_CANDIDATES).map((index) => {
    const differences = expected.records[index]?.pattern.differences(value) ?? [];
    const hasOtherKey = differences.some(({ path }) => /^key\b/.test(path));
    return { index, score: (hasOtherKey ? 1e6 : 0) + (moreFollow ? 0 : differences.length) };
  });
  return scored.sort((left, right) => left.score - right.score)[0]?.index;
}

/** Adds an entry before the one at `place`, in that one's file, or at the end of the last file. */
function addition(expected: ExpectedTopic, place: number, record: DecodedRecord): Edit {
  const next = expected.records[place]?.pattern.location;
  const indexIn = ({ value }: ExpectationFile): number =>
    value.records?.value.findIndex((it) => it.location === next) ?? -1;
  const file = expected.files.find((it) => indexIn(it) >= 0) ?? expected.files.at(-1);
  const { records, from, topic, cluster } = file?.value ?? {};
  const { name, cluster: clusterName } = expected.open.topic;

  const value = new Map<string, Value>();
  if (topic?.value !== name) value.set('topic', name);
  if ((cluster?.value ?? DEFAULT_CLUSTER) !== clusterName) value.set('cluster', clusterName);
  const details = new Set(
    ['window' as const, ...expected.details].filter((it) => it !== 'timestamp' && it !== 'offset'),
  );
  for (const [field, part] of valueOf(record, details))
    value.set(field, field === 'headers' ? headersAsMap(part) : part);
  // An edit in a record file is refused, with the reason, by what applies it.
  if (from) return { kind: 'replace', at: { file: from.value, line: 1, column: 1 }, value };
  const index = file && indexIn(file) >= 0 ? indexIn(file) : (records?.value.length ?? 0);
  return { kind: 'addItem', at: records?.location ?? expected.location, index, value };
}
