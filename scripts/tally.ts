import { existsSync, readFileSync } from 'node:fs';

export interface Step {
  readonly succeeded: boolean;
  /** Jest's, if the step ran tests. */
  readonly resultFile?: string;
}

interface JestResult {
  readonly numPassedTests: number;
  readonly numFailedTests: number;
  readonly numPendingTests: number;
}

/** A step without tests counts as one. A step that failed counts as a failure even where no test did. */
export function tally(steps: readonly Step[]): string {
  let [passed, failed, skipped] = [0, 0, 0];
  for (const { succeeded, resultFile = '' } of steps) {
    const result = existsSync(resultFile) ? (JSON.parse(readFileSync(resultFile, 'utf8')) as JestResult) : undefined;
    passed += result?.numPassedTests ?? Number(succeeded);
    failed += result?.numFailedTests || Number(!succeeded);
    skipped += result?.numPendingTests ?? 0;
  }
  return `${passed} passed, ${failed} failed${skipped > 0 ? `, ${skipped} skipped` : ''}`;
}
