import { messageOf, type Problem, type RunEvent, type RunListener, type RunResult } from '@creek-system-test/model';

/** Only reads events. */
export interface Reporter {
  readonly name: string;
  readonly listener: RunListener;
}

/** Keeps a file, by its name in the result folder. */
export type SaveFile = (name: string, content: string) => void;

/** Hands each event to several reporters. One that throws fails the run, and the others carry on. */
export class Broadcast {
  private readonly problems: Problem[] = [];

  /** A reporter hears of the last failures only of those before it, so the console goes last. */
  constructor(private readonly reporters: readonly Reporter[]) {}

  readonly listener: RunListener = (event: RunEvent) => {
    for (const { name, listener } of this.reporters) {
      try {
        listener(event.type === 'runFinished' ? { ...event, result: this.withFailures(event.result) } : event);
      } catch (error) {
        const message = `The ${name} reporter failed: ${messageOf(error)}`;
        if (!this.problems.some((problem) => problem.message === message)) this.problems.push({ message });
      }
    }
  };

  withFailures(result: RunResult): RunResult {
    return withProblems(result, this.problems);
  }
}

export function withProblems(result: RunResult, problems: readonly Problem[]): RunResult {
  return problems.length === 0 ? result : { ...result, passed: false, problems: [...result.problems, ...problems] };
}
