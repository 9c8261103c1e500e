import type { Value } from '@creek-system-test/model';
import { append, at, cached } from '../collections';
import type { Pattern } from '../pattern';
import { adopt, type BasePattern } from '../patterns/base-pattern';
import { findPools, type Pool, type Pools } from './pools';

export interface Entry {
  readonly pattern: Pattern;
  /** Entries of one chain that take records of one lane must take them in order. */
  readonly chain?: string;
}

export interface Arrival {
  readonly value: Value;
  readonly lane: string | number;
}

/** Entries that can stand in for each other: they match the same records, and are of one chain or of none. */
export interface Group {
  readonly id: number;
  readonly pattern: BasePattern;
  readonly chain: Chain | undefined;
  readonly pools: Pools;
}

/** Its entries, in order. */
export type Chain = readonly number[];

/** Below this, finding equal entries costs more than it saves. */
const LEAST_GROUPED = 6;

/** Which entry may take which record. Both are named by their index. */
export class Graph {
  /** Those with several entries: one alone has no order to keep. */
  readonly chains: readonly Chain[];
  readonly groups: readonly Group[];
  private readonly groupIds: readonly number[];
  private readonly lanes: readonly number[];
  private readonly values: readonly Value[];
  /** All zero between calls. */
  private readonly marks: Uint8Array;
  private readonly poolsByLane = new Map<Pool, Map<number, number[]>>();

  constructor(entries: readonly Entry[], arrivals: readonly Arrival[]) {
    this.values = arrivals.map(({ value }) => value);
    this.marks = new Uint8Array(arrivals.length);
    const laneIds = new Map<string | number, number>();
    this.lanes = arrivals.map(({ lane }) => cached(laneIds, lane, () => laneIds.size));

    const chainsByName = new Map<string | undefined, number[]>();
    entries.forEach(({ chain }, entry) => chain !== undefined && append(chainsByName, chain, entry));
    this.chains = [...chainsByName.values()].filter((chain) => chain.length > 1);

    const kinds: { pattern: BasePattern; chain: Chain | undefined }[] = [];
    const idsBySignature = new Map<string, number>();
    this.groupIds = entries.map((entry) => {
      const pattern = adopt(entry.pattern);
      const members = chainsByName.get(entry.chain);
      const chain = members && members.length > 1 ? members : undefined;
      const add = (): number => kinds.push({ pattern, chain }) - 1;
      return entries.length < LEAST_GROUPED
        ? add()
        : cached(idsBySignature, `${chain?.[0]} ${pattern.signature()}`, add);
    });
    const pools = findPools(
      kinds.map(({ pattern }) => pattern),
      this.values,
    );
    this.groups = kinds.map(({ pattern, chain }, id) => ({ id, pattern, chain, pools: at(pools, id) }));
  }

  get entryCount(): number {
    return this.groupIds.length;
  }

  get recordCount(): number {
    return this.values.length;
  }

  groupOf(entry: number): Group {
    return at(this.groups, at(this.groupIds, entry));
  }

  laneOf(record: number): number {
    return at(this.lanes, record);
  }

  accepts(group: Group, record: number): boolean {
    const { ascending } = group.pools;
    if (ascending.length === 1 && ascending[0] !== record) return false;
    return group.pattern.matches(this.values[record]);
  }

  /** The records that a group might take, ascending within each lane. */
  candidatesByLane({ pools: { ascending } }: Group): ReadonlyMap<number, readonly number[]> {
    if (ascending.length === 1) return this.byLane(ascending);
    return cached(this.poolsByLane, ascending, () => this.byLane(ascending));
  }

  /** The records that any entry of a chain might take, ascending within each lane. */
  reachOf(chain: Chain): ReadonlyMap<number, readonly number[]> {
    const { marks } = this;
    const records: number[] = [];
    for (const pool of new Set(chain.map((entry) => this.groupOf(entry).pools.ascending))) {
      for (let index = 0; index < pool.length; index++) {
        const record = pool[index] as number;
        if (marks[record] === 0) records.push(record);
        marks[record] = 1;
      }
    }
    for (const record of records) marks[record] = 0;
    return this.byLane(Int32Array.from(records).sort());
  }

  private byLane(records: Pool): Map<number, number[]> {
    const lanes = new Map<number, number[]>();
    for (const record of records) append(lanes, this.laneOf(record), record);
    return lanes;
  }
}
