import type { Problem, ServiceDescriptor } from '@creek-system-test/model';
import type { InstanceSpec, RunningInstance, Runtime } from '@creek-system-test/runtime';

/** One start of one instance of a service under test. */
export interface ServiceStart {
  readonly suiteId: number;
  readonly service: ServiceDescriptor;
  readonly spec: InstanceSpec;
  readonly runtime: Runtime;
  readonly signal: AbortSignal;
  notify(level: 'info' | 'warning', problem: Problem): void;
  /** Stops the suite's clock, and so every deadline, until the returned function is called. */
  holdClock(): () => void;
  /** Runs once this start has ended and its writable mounts were copied back, or has failed. */
  afterExit(teardown: () => Promise<void> | void): void;
}

export interface HookedStart {
  readonly spec: InstanceSpec;
  /** Called once the instance runs, before its readiness is awaited. */
  started?(instance: RunningInstance): Promise<void>;
  /** Called just before the runner asks the instance to stop, with the time that it will be given. */
  stopping?(graceMs: number): Promise<void> | void;
}

/** Changes how services start, as debugging and coverage do. Undefined leaves this start alone. */
export type ServiceHook = (start: ServiceStart) => Promise<HookedStart | undefined>;
