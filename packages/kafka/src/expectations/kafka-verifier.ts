import type { Edit, Problem, StepContext, Verifier } from '@creek-system-test/extension';
import type { KafkaSession } from '../session';
import { OutputWatch, type Wait } from '../waiting/await-output';
import { withCircumstances } from './circumstances';
import type { Collector } from './collector';

export interface Verdict {
  readonly problems: readonly Problem[];
  /** Whether something expected had not come, so that more time might have helped. */
  readonly isShort: boolean;
}

/** One thing that a Kafka expectation waits for and then judges. */
export interface Check {
  readonly collector?: Collector;
  /** Whether what it has read counts as seen, so that the next step of the round reads on from there. */
  readonly consumes?: boolean;
  /** Whether the wait for more can end, pass or fail. */
  isComplete(): Promise<boolean> | boolean;
  verdict(): Promise<Verdict> | Verdict;
  edits?(): readonly Edit[];
}

/** Waits for all checks under one deadline, and reports every one that fails. */
export function kafkaVerifier(checks: readonly Check[], step: StepContext, session: KafkaSession): Verifier {
  // A reader has one position in each topic, so a second check of one topic gets a reader of its own.
  const layers: Check[][] = [];
  for (const check of checks) {
    const isFree = (layer: Check[]): boolean =>
      !check.collector || layer.every((it) => it.collector?.topic !== check.collector?.topic);
    const layer = layers.find(isFree);
    if (layer) layer.push(check);
    else layers.push([check]);
  }
  const watches = layers.map(
    (layer) =>
      new OutputWatch(
        step,
        session,
        layer.flatMap(({ collector }) => collector ?? []),
      ),
  );
  const isComplete = async (): Promise<boolean> => {
    for (const check of checks) if (!(await check.isComplete())) return false;
    return true;
  };
  let wait: Wait = { settled: false, waitedMs: 0 };

  const conclude = async (): Promise<Problem[]> => {
    for (const { collector, consumes } of checks) {
      if (collector && consumes) session.positions.advance(collector.topic, collector.positions);
    }
    const verdicts: Verdict[] = [];
    for (const check of checks) verdicts.push(await check.verdict());
    const problems = verdicts.flatMap((verdict) => verdict.problems);
    const short = checks.filter((_, index) => verdicts[index]?.isShort);
    if (short.length === 0) return problems;
    const silent = short.flatMap(({ collector }) => (collector?.records.length === 0 ? [collector.topic] : []));
    return withCircumstances(problems, { wait, silent }, step, session);
  };

  return {
    timeoutMs: watches[0]?.timeoutMs,
    async verify() {
      const waits = await Promise.all(watches.map((watch) => watch.wait(isComplete)));
      wait = waits.find(({ settled }) => !settled) ?? waits[0] ?? wait;
      return conclude();
    },
    async confirm() {
      if (wait.settled) return [];
      await Promise.all(watches.map((watch) => watch.catchUp()));
      return conclude();
    },
    edits: () => checks.flatMap((check) => check.edits?.() ?? []),
  };
}
