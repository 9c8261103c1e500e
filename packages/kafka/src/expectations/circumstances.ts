import { formatDuration, type Detail, type Problem, type StepContext } from '@creek-system-test/extension';
import type { Topic } from '../resources/topic';
import type { KafkaSession } from '../session';
import type { Wait } from '../waiting/await-output';

/**
 * Adds to the last problem why the wait ended, for a failure that more time might have mended. For `silent` topics, on
 * which nothing came, it also adds where else to look: the other topics and the services' logs.
 */
export async function withCircumstances(
  problems: readonly Problem[],
  { wait, silent }: { wait: Wait; silent: readonly Topic[] },
  step: StepContext,
  session: KafkaSession,
): Promise<Problem[]> {
  const last = problems.at(-1);
  if (!last) return [];
  const waited = formatDuration(wait.waitedMs);
  const lines = wait.settled
    ? [
        `${waited}, until the services had settled: they had committed all input, so nothing more could come.`,
        'That relies on commitsAfterProcessing. If a service writes after it commits, or on a timer, try --no-settle.',
      ]
    : [waited];
  const details: Detail[] = [{ kind: 'text', title: 'Waited', lines }];
  if (silent.length > 0) {
    const others = (await session.positions.movement()).filter(({ topic }) => !silent.includes(topic));
    const arrivals = others.length > 0 ? others.map(({ description }) => description) : ['nothing'];
    details.push({ kind: 'text', title: 'Meanwhile on other topics (transaction markers count too)', lines: arrivals });
    details.push(...step.instances.map((instance) => instance.logTail()));
  }
  return [...problems.slice(0, -1), { ...last, details: [...(last.details ?? []), ...details] }];
}
