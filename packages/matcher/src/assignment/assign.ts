import { CreekError, plural } from '@creek-system-test/model';
import { NONE } from '../align';
import { at } from '../collections';
import { bestEffort, misorderedIn } from './best-effort';
import { Graph, type Arrival, type Entry } from './graph';
import { searchJointly } from './joint-search';
import { Matching, maximise } from './matching';
import { placeChain } from './place-chain';
import { Budget, BudgetExhausted } from './search';

export interface AssignmentProblem {
  readonly expected: readonly Entry[];
  /** In order of arrival within each lane. */
  readonly actual: readonly Arrival[];
  readonly allowExtra: boolean;
}

export interface Assignment {
  /** Every expected entry is paired, order is kept, and nothing is extra unless that is allowed. */
  readonly ok: boolean;
  /** For each expected entry, the index of its actual. */
  readonly pairs: (number | undefined)[];
  /** The actuals that are in no pair. */
  readonly extra: number[];
  /** The expected entries that are paired only by ignoring order. */
  readonly misordered: number[];
}

type Pairs = Assignment['pairs'];

function assignmentOf({ actual, allowExtra }: AssignmentProblem, pairs: Pairs, misordered: number[]): Assignment {
  const taken = new Uint8Array(actual.length);
  for (const record of pairs) if (record !== undefined) taken[record] = 1;
  const extra: number[] = [];
  taken.forEach((isTaken, record) => isTaken || extra.push(record));
  const ok = !pairs.includes(undefined) && misordered.length === 0 && (allowExtra || extra.length === 0);
  return { ok, pairs, extra, misordered };
}

function misorderedOf(matching: Matching): number[] {
  return matching.graph.chains.flatMap((chain) => misorderedIn(chain, matching)).sort((left, right) => left - right);
}

/** A matching of every entry that keeps order; undefined if there is none. */
function findOrdered(graph: Graph): Matching | undefined {
  const budget = new Budget(graph.entryCount + graph.recordCount);
  const matching = new Matching(graph);
  for (const chain of graph.chains) {
    const records = placeChain(chain, graph, budget);
    if (!records) return undefined;
    records.forEach((record, index) => matching.pair(at(chain, index), record));
  }
  maximise(matching);
  if (!matching.isComplete) return undefined;
  return misorderedOf(matching).length === 0 ? matching : searchJointly(matching, budget);
}

function undecided({ expected, actual }: AssignmentProblem): CreekError {
  return new CreekError({
    message: `Could not decide whether ${plural(actual.length, 'record')} came in the expected order: too many expected entries fit the same records`,
    location: expected[0]?.pattern.location,
    hint: 'Give the entries literal keys, a partition or more particular values, or set outputOrdering to NONE.',
  });
}

/**
 * Gives each expected entry an actual of its own. If a valid assignment exists it is found; if not, the result is a
 * largest one. Throws a CreekError, rather than guess, in the rare case where the search for one is too long.
 */
export function assign(problem: AssignmentProblem): Assignment {
  const { expected, actual, allowExtra } = problem;
  const byPosition = expected.map(({ pattern }, index) =>
    index < actual.length && pattern.matches(at(actual, index).value) ? index : undefined,
  );
  const positionalSize = byPosition.filter((record) => record !== undefined).length;
  if (positionalSize === expected.length || actual.length === 0) return assignmentOf(problem, byPosition, []);

  const graph = new Graph(expected, actual);
  let matching = bestEffort(graph);
  // Among equally large matchings this one blames the entry that stands where the wrong record does.
  if (matching.size === positionalSize && actual.length >= expected.length)
    return assignmentOf(problem, byPosition, []);
  if (matching.isComplete && misorderedOf(matching).length > 0) {
    try {
      matching = findOrdered(graph) ?? matching;
    } catch (error) {
      if (!(error instanceof BudgetExhausted)) throw error;
      if (allowExtra || actual.length === expected.length) throw undecided(problem);
    }
  }
  const pairs = Array.from(matching.recordOf, (record) => (record === NONE ? undefined : record));
  return assignmentOf(problem, pairs, misorderedOf(matching));
}
