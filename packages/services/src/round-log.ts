import { CreekError, type Location, type ServiceInstance } from '@creek-system-test/extension';

const MOST_MEGABYTES = 32;
const OVERHEAD_OF_A_LINE = 32;

interface Backlog {
  lines: string[] | undefined;
  size: number;
}

/** What the services have logged in this round, kept for a later step whose expectation is not yet known. */
export class RoundLog {
  private readonly backlogs = new Map<ServiceInstance, Backlog>();
  private subscriptions: (() => void)[] = [];

  begin(instances: readonly ServiceInstance[]): void {
    this.end();
    this.subscriptions = instances.map((instance) => {
      const backlog: Backlog = { lines: [], size: 0 };
      this.backlogs.set(instance, backlog);
      return instance.onLine((line) => {
        backlog.size += line.length + OVERHEAD_OF_A_LINE;
        if (backlog.size > MOST_MEGABYTES * 2 ** 20) backlog.lines = undefined;
        backlog.lines?.push(line);
      });
    });
  }

  end(): void {
    for (const unsubscribe of this.subscriptions.splice(0)) unsubscribe();
    this.backlogs.clear();
  }

  linesOf(instance: ServiceInstance, location: Location): readonly string[] {
    const lines = this.backlogs.get(instance)?.lines;
    if (lines) return lines;
    throw new CreekError({
      message: `${instance.name} has logged more than ${MOST_MEGABYTES} MB since the inputs were sent, too much to look back on`,
      location,
      hint: 'Put this expectation in the step that sends the inputs, or give it "since: start".',
    });
  }
}
