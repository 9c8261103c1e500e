import { onAbort, type Problem } from '@creek-system-test/model';
import type { Exit, InstanceSpec, RunningInstance } from '@creek-system-test/runtime';
import type { OutputLog } from '../running/output-log';
import { STOPPING_MS } from '../running/scope';
import { TeardownStack } from '../running/teardown-stack';
import type { HookedStart, ServiceHook, ServiceStart } from '../service-hook';

const INTERRUPTED_GRACE_MS = 1000;

export type StartSettings = Omit<ServiceStart, 'spec' | 'afterExit'> & {
  readonly hooks: readonly ServiceHook[];
  readonly interrupt: AbortSignal;
};

/** One start of a service instance, through its hooks, up to its end. */
export class InstanceLife {
  /** Whether the runner has asked it to end. */
  isStopping = false;
  readonly started: Promise<RunningInstance>;
  private readonly hooked: HookedStart[] = [];
  private readonly afterExit = new TeardownStack();
  private cleanedUp: Promise<Problem[]> | undefined;
  private forgetInterrupt: (() => void) | undefined;

  constructor(
    spec: InstanceSpec,
    log: OutputLog,
    private readonly settings: StartSettings,
  ) {
    this.started = this.start(spec, log);
  }

  /** Call once `started` has resolved. */
  async notifyHooks(instance: RunningInstance): Promise<void> {
    for (const hook of this.hooked) await hook.started?.(instance);
  }

  /** May be called again, and after the instance has ended by itself. */
  async stop(graceMs: number): Promise<{ exit: Exit | undefined; problems: Problem[] }> {
    const wasStopping = this.isStopping;
    this.isStopping = true;
    const instance = await this.started.catch(() => undefined);
    let exit: Exit | undefined;
    try {
      if (!wasStopping) for (const hook of this.hooked) await hook.stopping?.(graceMs);
    } finally {
      try {
        exit = await instance?.stop(graceMs);
      } finally {
        this.forgetInterrupt?.();
        this.cleanedUp ??= this.afterExit.unwind(this.settings.interrupt);
      }
    }
    return { exit, problems: (await this.cleanedUp).splice(0) };
  }

  private async start(plainSpec: InstanceSpec, log: OutputLog): Promise<RunningInstance> {
    const { hooks, interrupt, ...start } = this.settings;
    let spec = plainSpec;
    const afterExit: ServiceStart['afterExit'] = (run) =>
      this.afterExit.push({ name: spec.name, run, limitMs: STOPPING_MS });
    for (const hook of hooks) {
      const hooked = await hook({ ...start, spec, afterExit });
      if (hooked) this.hooked.push(hooked);
      spec = hooked?.spec ?? spec;
    }
    const instance = await start.runtime.start(spec, log.write, start.signal);
    void instance.exited.then(() => log.flush());
    // All instances stop side by side on an interrupt, rather than in turn. The teardown reports what goes wrong.
    this.forgetInterrupt = onAbort(interrupt, () => void this.stop(INTERRUPTED_GRACE_MS).catch(() => undefined));
    return instance;
  }
}
