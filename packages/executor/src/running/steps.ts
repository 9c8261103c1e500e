import type { ExpectationType, StepContext, Verifier } from '@creek-system-test/extension';
import type { Edit, Item, Problem, Step, TestCase } from '@creek-system-test/model';
import { bindItem, type createVariables } from '@creek-system-test/parser';
import { optionsReader } from '../suite-plan';
import { childController, FINISHED } from './abort';
import type { HookCall } from './hook-guard';
import type { SuiteEnvironment } from './suite-environment';

interface Prepared {
  readonly verifier: Verifier;
  readonly call: HookCall;
}

export interface StepOutcome {
  readonly failures: readonly Problem[];
  /** Undefined where the expectations were never verified. */
  readonly edits?: readonly Edit[];
}

/** The steps from `index` up to the next one that sends inputs after expectations were checked; none in mid-round. */
export function roundBeginningAt(steps: readonly Step[], index: number): readonly Step[] {
  let start = 0;
  let hasChecked = false;
  for (const [position, step] of steps.entries()) {
    if (hasChecked && step.inputs.length > 0) {
      if (start === index) return steps.slice(start, position);
      [start, hasChecked] = [position, false];
    }
    hasChecked ||= step.expectations.length > 0;
  }
  return start === index ? steps.slice(start) : [];
}

/** Runs the steps of one test, or sends a suite's seeds. Its methods throw on an error, and return failures. */
export class StepRunner {
  private readonly triggers = new Set<string>();

  constructor(
    private readonly environment: SuiteEnvironment,
    private readonly variables: ReturnType<typeof createVariables>,
    private readonly test: TestCase | undefined,
  ) {}

  /** Gives `work` a context whose signal aborts when the work has ended. */
  async withContext<T>(work: (context: StepContext) => Promise<T>): Promise<T> {
    const { environment, variables, test } = this;
    const lifetime = childController(environment.context.signal);
    const options = [...environment.identity.suite.options, ...(test?.options ?? [])];
    try {
      return await work({
        ...environment.context,
        options: optionsReader(options, (item) => bindItem(item, variables)),
        testName: test?.name,
        signal: lifetime.signal,
        triggers: this.triggers,
        inputsSent: () => environment.inputsSent,
        capture: (values) => values.forEach((value, name) => variables.set(name, value)),
        random: () => variables.random(),
      });
    } finally {
      lifetime.abort(FINISHED);
    }
  }

  sendSeeds(seeds: readonly Item[]): Promise<readonly Problem[]> {
    return this.withContext((context) => this.send(this.bind(seeds), context));
  }

  /** `round` holds the steps of the round that this one begins, if it does. */
  runStep(step: Step, round: readonly Step[]): Promise<StepOutcome> {
    return this.withContext(async (context) => {
      const inputs = this.bind(step.inputs);
      const expectations = this.bind(step.expectations);
      this.noteTriggers(step);
      await this.beginRound(round, context);
      const prepared = await this.prepare(expectations, context);
      const { expectations: types } = this.environment.run.project.types;
      if (step.expectations.some(({ type }) => types.get(type)?.actsOnServices)) this.environment.inputsSent++;
      const failures = await this.send(inputs, context);
      return failures.length > 0 ? { failures } : this.verify(prepared);
    });
  }

  private bind(items: readonly Item[]): [Item, unknown][] {
    return items.map((item) => [item, bindItem(item, this.variables)]);
  }

  private expectationType(id: string): { type: ExpectationType<unknown>; session: unknown } {
    const { types } = this.environment.run.project;
    const { type, extension } = types.find(types.expectations, id);
    return { type, session: this.environment.sessions.get(extension) };
  }

  private noteTriggers({ inputs, expectations }: Step): void {
    const { types } = this.environment.run.project;
    for (const { type } of inputs) if (types.inputs.get(type)?.actsOnServices !== false) this.triggers.add(type);
    for (const { type } of expectations) if (types.expectations.get(type)?.actsOnServices) this.triggers.add(type);
  }

  private async beginRound(round: readonly Step[], context: StepContext): Promise<void> {
    const byType = new Map(round.flatMap((step) => step.expectations).map((item) => [item.type, item]));
    // In the extensions' order: Kafka, the first, may wait for earlier work to pass, which the others must not see.
    for (const id of this.environment.run.project.types.expectations.keys()) {
      const item = byType.get(id);
      if (!item) continue;
      const { type, session } = this.expectationType(id);
      const call = { what: `Preparing ${id}`, signal: context.signal, location: item.reference };
      await this.environment.guard.call(call, () => type.beginRound?.(context, session));
    }
  }

  private async prepare(expectations: readonly [Item, unknown][], context: StepContext): Promise<Prepared[]> {
    const { guard, services } = this.environment;
    const prepared: Prepared[] = [];
    for (const id of new Set(expectations.map(([item]) => item.type))) {
      const { type, session } = this.expectationType(id);
      const ofType = expectations.filter(([item]) => item.type === id);
      const definitions = ofType.map(([, definition]) => definition);
      services.alsoExpectExitsOf(definitions.flatMap((definition) => type.expectsExitOf?.(definition) ?? []));
      const call = { what: `Preparing ${id}`, signal: context.signal, location: ofType[0]?.[0].node.location };
      const verifier = await guard.call(call, () => type.prepare(definitions, context, session));
      prepared.push({ verifier, call: { ...call, what: `Verifying ${id}`, timeoutMs: verifier.timeoutMs } });
    }
    return prepared;
  }

  private async send(inputs: readonly [Item, unknown][], context: StepContext): Promise<readonly Problem[]> {
    const { environment } = this;
    const { types } = environment.run.project;
    for (const [item, definition] of inputs) {
      const { type, extension } = types.find(types.inputs, item.type);
      if (this.test && type.actsOnServices !== false) environment.inputsSent++;
      const call = { what: `Sending ${item.type}`, signal: context.signal, location: item.node.location };
      const session = environment.sessions.get(extension);
      const failures = await environment.guard.call(call, () => type.send(definition, context, session));
      if (failures !== undefined && checked(failures, call).length > 0) return checked(failures, call);
    }
    return [];
  }

  private async verify(prepared: readonly Prepared[]): Promise<StepOutcome> {
    const { guard, run } = this.environment;
    const askAll = async (ask: (verifier: Verifier) => Promise<readonly Problem[]> | Problem[]): Promise<Problem[]> => {
      const asking = prepared.map(({ verifier, call }) =>
        guard.call(call, async () => checked(await ask(verifier), call)),
      );
      return (await Promise.all(asking)).flat();
    };
    let failures = await askAll((verifier) => verifier.verify());
    if (failures.length === 0) failures = await askAll((verifier) => verifier.confirm?.() ?? []);
    const wantsEdits = failures.length > 0 && run.settings.collectEdits;
    return { failures, edits: wantsEdits ? prepared.flatMap(({ verifier }) => verifier.edits?.() ?? []) : [] };
  }
}

/** An extension written without types might return `false` or nothing for a failure, which must not pass. */
function checked(problems: readonly Problem[], { what, location }: HookCall): Problem[] {
  const isList: boolean = Array.isArray(problems);
  if (!isList || problems.some((problem) => typeof problem?.message !== 'string')) {
    throw new TypeError(`${what} gave ${String(problems)}, not a list of problems`);
  }
  return problems.map((problem) => ({ ...problem, location: problem.location ?? location }));
}
