import { formatDuration, type StepContext } from '@creek-system-test/extension';

const LOOK_EVERY_MS = 5;

/** Resolves when it holds or the time is up, with how long that took, in words. */
export async function waitUntil(holds: () => boolean, limitMs: number, step: StepContext): Promise<string> {
  const startedAt = step.clock.now();
  const elapsedMs = (): number => step.clock.now() - startedAt;
  while (!holds() && elapsedMs() < limitMs) await step.clock.sleep(LOOK_EVERY_MS, step.signal);
  return formatDuration(elapsedMs());
}
