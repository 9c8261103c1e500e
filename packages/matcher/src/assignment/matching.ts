import { NONE } from '../align';
import { at } from '../collections';
import type { Graph } from './graph';

/** Pairs of an entry and a record, each in at most one. */
export class Matching {
  readonly recordOf: Int32Array;
  readonly entryOf: Int32Array;
  size = 0;

  constructor(readonly graph: Graph) {
    this.recordOf = new Int32Array(graph.entryCount).fill(NONE);
    this.entryOf = new Int32Array(graph.recordCount).fill(NONE);
  }

  get isComplete(): boolean {
    return this.size === this.recordOf.length;
  }

  copy(): Matching {
    const copy = new Matching(this.graph);
    copy.recordOf.set(this.recordOf);
    copy.entryOf.set(this.entryOf);
    copy.size = this.size;
    return copy;
  }

  /** Ends the pairs that either was in. */
  pair(entry: number, record: number): void {
    this.release(entry);
    if (this.entryOf[record] !== NONE) this.release(at(this.entryOf, record));
    this.recordOf[entry] = record;
    this.entryOf[record] = entry;
    this.size++;
  }

  release(entry: number): void {
    const record = at(this.recordOf, entry);
    if (record === NONE) return;
    this.recordOf[entry] = this.entryOf[record] = NONE;
    this.size--;
  }
}

/**
 * Grows a matching until no larger one exists, order aside; what was paired stays paired. The most particular entries
 * go first, so that it is a wildcard that is left over. This is Pothen and Fan's algorithm, with edges tested on demand.
 */
export function maximise(matching: Matching): void {
  const { graph, recordOf, entryOf } = matching;
  const poolSize = (entry: number): number => graph.groupOf(entry).pools.smallest.length;
  let waiting: number[] = [];
  recordOf.forEach((record, entry) => record === NONE && waiting.push(entry));
  waiting.sort((left, right) => poolSize(left) - poolSize(right));

  // A record that is taken stays taken, so each group looks through its pool for free ones only once.
  const lookedUpTo = new Int32Array(graph.groups.length);
  const takeFree = (entry: number): boolean => {
    const group = graph.groupOf(entry);
    const pool = group.pools.smallest;
    for (let index = at(lookedUpTo, group.id); index < pool.length; index++) {
      const record = pool[index] as number;
      if (entryOf[record] !== NONE || !graph.accepts(group, record)) continue;
      lookedUpTo[group.id] = index + 1;
      matching.pair(entry, record);
      return true;
    }
    lookedUpTo[group.id] = pool.length;
    return false;
  };

  const visited = new Uint8Array(graph.recordCount);
  const visitedUpTo = new Int32Array(graph.groups.length);
  const visitNext = (entry: number): number => {
    const group = graph.groupOf(entry);
    const pool = group.pools.smallest;
    for (let index = at(visitedUpTo, group.id); index < pool.length; index++) {
      const record = pool[index] as number;
      if (visited[record] === 1 || !graph.accepts(group, record)) continue;
      visitedUpTo[group.id] = index + 1;
      visited[record] = 1;
      return record;
    }
    visitedUpTo[group.id] = pool.length;
    return NONE;
  };

  /** Each entry on the path takes the record of the next, and the last takes a free one. */
  const augment = (start: number): boolean => {
    const path = [start];
    const records: number[] = [];
    while (path.length > 0) {
      const entry = at(path, path.length - 1);
      if (takeFree(entry)) {
        records.forEach((record, step) => matching.pair(at(path, step), record));
        return true;
      }
      const record = visitNext(entry);
      if (record === NONE) {
        path.pop();
        records.pop();
      } else {
        path.push(at(entryOf, record));
        records.push(record);
      }
    }
    return false;
  };

  waiting = waiting.filter((entry) => !takeFree(entry));
  for (let before = Infinity; waiting.length < before && matching.size < graph.recordCount;) {
    before = waiting.length;
    visited.fill(0);
    visitedUpTo.fill(0);
    waiting = waiting.filter((entry) => !augment(entry));
  }
}
