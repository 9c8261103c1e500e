import { startTestBroker, type TestBroker } from '../system-tests/support/broker';
import { createTopics, startService, withClients, type RoundTrip } from './floor';
import type { Result } from './measure';
import type { Project } from './project';

export type Row = (bench: Bench) => Promise<Result[]>;

/** What a row works with: a project, and a broker that the product and the floor share, started if it is asked for. */
export class Bench {
  private broker: TestBroker | undefined;

  constructor(readonly project: Project) {}

  async emptyBroker(): Promise<string> {
    this.broker ??= await startTestBroker();
    await this.broker.client.wipe();
    return this.broker.bootstrap;
  }

  async run(folder: string, flags: readonly string[] = [], status?: 'failed'): ReturnType<Project['run']> {
    return this.project.run(
      [folder, '--runtime', 'process', '--kafka-bootstrap', await this.emptyBroker(), ...flags],
      status,
    );
  }

  /** Like a run, the floor gets new topics and a newly started service. */
  async floor<T>(work: (roundTrip: RoundTrip) => Promise<T>): Promise<T> {
    const bootstrap = await this.emptyBroker();
    await createTopics(bootstrap);
    const service = await startService(this.project, bootstrap);
    return withClients(bootstrap, work).finally(() => service.stop('SIGTERM'));
  }

  async close(): Promise<void> {
    await this.broker?.stop();
  }
}
