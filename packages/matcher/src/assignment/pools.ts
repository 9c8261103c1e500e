import { isBytes, type Value } from '@creek-system-test/model';
import { EVERY_ITEM, Place, type Clue } from '../clues';
import { append, at, cached, countBefore } from '../collections';
import { fingerprint } from '../equality';
import type { BasePattern } from '../patterns/base-pattern';
import { positionOn } from '../scale';
import { bufferOf } from '../text';
import { TextFinder } from './text-finder';

/** Indexes of records. */
export type Pool = ArrayLike<number> & Iterable<number>;

/** The records that a pattern might match. Both pools hold all that it does match. */
export interface Pools {
  smallest: Pool;
  /** The smallest that is in ascending order. */
  ascending: Pool;
  /** A guess at the share of all records that it matches, for comparing patterns. */
  breadth: number;
}

type ClueOf<K> = Extract<Clue, { kind: K }>;

/** A pool this small is not worth narrowing. */
const FEW = 8;
const MOST_SORTED = 256;
/** Each index costs a pass over the records. Patterns that all look in different places would gain nothing by theirs. */
const MOST_INDEXES = 100;
const NO_RECORDS: Pool = [];

function ascendingUnion(pools: readonly Pool[]): Pool {
  return pools.length === 1 ? at(pools, 0) : Int32Array.from(new Set(pools.flatMap((pool) => [...pool]))).sort();
}

/** Looks clues up in indexes of the records, each built when it is first needed. */
class Indexes {
  private readonly byValues = new Map<string, Map<string, number[]>>();
  private readonly byPosition = new Map<string, { records: Int32Array; positions: number[] }>();

  constructor(readonly records: readonly Value[]) {}

  /** The records that have all of these values. Each place must be single. */
  withAll(clues: readonly ClueOf<'oneOf'>[]): Pool | undefined {
    const index = this.valueIndex(clues.map(({ place }) => place));
    return index && (index.get(clues.map(({ values }) => fingerprint(at(values, 0))).join('')) ?? NO_RECORDS);
  }

  withAny(place: Place, values: readonly Value[]): Pool[] | undefined {
    const index = this.valueIndex([place]);
    return index && values.map((value) => index.get(fingerprint(value)) ?? NO_RECORDS);
  }

  /** In order of position, not of arrival. */
  between({ place, scale, low, high }: ClueOf<'between'>): Int32Array | undefined {
    const key = `${place.id} ${scale}`;
    if (!this.byPosition.has(key) && this.byPosition.size >= MOST_INDEXES) return undefined;
    const { records, positions } = cached(this.byPosition, key, () => {
      const points = this.records
        .flatMap((value, record) =>
          place.partsOf(value).map((part) => ({ record, position: positionOn(scale, part, true)?.toNumber() ?? NaN })),
        )
        .filter(({ position }) => !Number.isNaN(position))
        .sort((left, right) => left.position - right.position || 0);
      return {
        records: Int32Array.from(points, ({ record }) => record),
        positions: points.map(({ position }) => position),
      };
    });
    return records.subarray(
      countBefore(positions, (position) => position < low),
      countBefore(positions, (position) => position <= high),
    );
  }

  private valueIndex(places: readonly Place[]): Map<string, number[]> | undefined {
    const key = places.map(({ id }) => id).join();
    if (!this.byValues.has(key) && this.byValues.size >= MOST_INDEXES) return undefined;
    return cached(this.byValues, key, () => {
      const index = new Map<string, number[]>();
      this.records.forEach((value, record) => {
        const [first] = places;
        if (first && !first.isSingle) {
          for (const print of new Set(first.partsOf(value).map(fingerprint))) append(index, print, record);
          return;
        }
        let print = '';
        for (const place of places) for (const part of place.partsOf(value)) print += fingerprint(part);
        append(index, print, record);
      });
      return index;
    });
  }
}

/** Joins ranges on one single place, as those of `!allOf [!gt 1, !lt 5]`. */
function narrowest(clue: ClueOf<'between'>, clues: readonly Clue[]): ClueOf<'between'> {
  let { low, high } = clue;
  for (const other of clue.place.isSingle ? clues : []) {
    if (other.kind !== 'between' || other.place !== clue.place || other.scale !== clue.scale) continue;
    [low, high] = [Math.max(low, other.low), Math.min(high, other.high)];
  }
  return { ...clue, low, high };
}

function offer(pools: Pools, alternatives: readonly Pool[] | undefined): void {
  if (!alternatives || alternatives.reduce((sum, pool) => sum + pool.length, 0) >= pools.ascending.length) return;
  const before = pools.ascending.length;
  pools.ascending = ascendingUnion(alternatives);
  pools.breadth *= pools.ascending.length / before;
  if (pools.ascending.length <= pools.smallest.length) pools.smallest = pools.ascending;
}

function narrowByValues(pools: Pools, clues: readonly Clue[], indexes: Indexes): void {
  const isExact = (clue: Clue): clue is ClueOf<'oneOf'> =>
    clue.kind === 'oneOf' && clue.values.length === 1 && clue.place.isSingle;
  const exact = clues.filter(isExact).sort((left, right) => left.place.id - right.place.id);
  const withAll = exact.length > 0 ? indexes.withAll(exact) : undefined;
  offer(pools, withAll && [withAll]);
  for (const clue of clues) {
    if (pools.ascending.length <= FEW) return;
    if (clue.kind === 'oneOf' && (clue.values.length > 1 || !clue.place.isSingle || !withAll)) {
      offer(pools, indexes.withAny(clue.place, clue.values));
    }
    const range = clue.kind === 'between' ? indexes.between(narrowest(clue, clues)) : undefined;
    if (!range) continue;
    const breadth = (pools.breadth * range.length) / indexes.records.length;
    if (range.length <= MOST_SORTED && range.length < pools.ascending.length) {
      offer(pools, [range.toSorted().filter((record, index, sorted) => record !== sorted[index - 1])]);
    } else if (range.length < pools.smallest.length) {
      pools.smallest = range;
    }
    pools.breadth = breadth;
  }
}

function narrowByTexts(
  place: Place,
  seekers: readonly { clue: ClueOf<'includes'>; pools: Pools }[],
  records: readonly Value[],
  indexes: Indexes,
): void {
  const finder = new TextFinder(seekers.map(({ clue }) => clue.text));
  records.forEach((value, record) => {
    for (const part of place.partsOf(value)) {
      if (typeof part === 'string') finder.scan(part, record);
      else if (isBytes(part)) finder.scan(bufferOf(part).toString(), record);
    }
  });
  for (const { clue, pools } of seekers) {
    const inLists = clue.orItem === undefined ? [] : indexes.withAny(place.child(EVERY_ITEM), [clue.orItem]);
    offer(pools, inLists && [finder.holdersOf(clue.text), ...inLists.filter((pool) => pool.length > 0)]);
  }
}

/** Narrows down the records that each pattern must be tried on, so that not every pair is. */
export function findPools(patterns: readonly BasePattern[], records: readonly Value[]): Pools[] {
  const everything = records.map((_, record) => record);
  if (records.length <= FEW) {
    return patterns.map(({ literal }) => ({
      smallest: everything,
      ascending: everything,
      breadth: literal === undefined ? 1 : 0,
    }));
  }
  const [root, indexes] = [new Place(), new Indexes(records)];
  const textSeekers = new Map<Place, { clue: ClueOf<'includes'>; pools: Pools }[]>();
  const found = patterns.map((pattern) => {
    const pools: Pools = { smallest: everything, ascending: everything, breadth: 1 };
    const clues: Clue[] = [];
    pattern.addClues(root, clues);
    narrowByValues(pools, clues, indexes);
    for (const clue of pools.ascending.length > FEW ? clues : []) {
      if (clue.kind === 'includes') append(textSeekers, clue.place, { clue, pools });
    }
    return pools;
  });
  for (const [place, seekers] of [...textSeekers].slice(0, MOST_INDEXES))
    narrowByTexts(place, seekers, records, indexes);
  return found;
}
