import type { ResourceOutcome } from '@creek-system-test/extension';
import {
  CreekError,
  didYouMean,
  problemsOf,
  type Problem,
  type ResourceStage,
  type ServiceDescriptor,
  Secrets,
} from '@creek-system-test/model';
import { createRuntime } from '@creek-system-test/runtime';
import type { Project } from '../loading/project';
import { HookGuard } from '../running/hook-guard';
import { ManagedScope, type ScopeOwner } from '../running/scope';
import { inBatches, resourcesOfStage } from './stages';

const TIMEOUT_MS = 60_000;

export interface ProvisionSettings {
  readonly stage: ResourceStage;
  /** Default: all of the project's. */
  readonly services?: readonly string[];
  readonly dryRun: boolean;
  readonly env: NodeJS.ProcessEnv;
  readonly signal: AbortSignal;
  readonly warn?: (problem: Problem) => void;
}

/** Creates what a stage owns, on systems that already run. */
export async function provisionResources(project: Project, settings: ProvisionSettings): Promise<ResourceOutcome[]> {
  const { stage, dryRun, env, signal, warn = () => undefined } = settings;
  const services = settings.services?.length
    ? findServices(settings.services, project)
    : [...project.services.values()];
  const batches = inBatches(resourcesOfStage(stage, services, project.components));
  const guard = new HookGuard(TIMEOUT_MS);
  const secrets = new Secrets();
  const owner: ScopeOwner = {
    teardownLimitMs: TIMEOUT_MS,
    longRunning: guard.longRunning,
    warn,
    infrastructureDied: () => undefined,
    progress: () => undefined,
    saveLog: () => undefined,
  };
  const runtime = await createRuntime('process', env);
  const scope = new ManagedScope({ runtime, env, secrets }, owner, signal);
  const outcomes: ResourceOutcome[] = [];
  try {
    for (const { type: id, resources } of batches) {
      const { type } = project.types.find(project.types.resources, id);
      if (type.create && !type.provision) {
        warn({
          message: `Resources of type "${id}" are created only for tests: ${resources.map((it) => it.id).join(', ')}`,
        });
      }
      const provision = (): Promise<readonly ResourceOutcome[]> | [] =>
        type.provision?.(resources, scope.api, dryRun) ?? [];
      outcomes.push(...(await guard.call({ what: `Creating resources of type "${id}"`, signal }, provision)));
    }
    return secrets.hideIn(outcomes);
  } catch (error) {
    throw new CreekError(secrets.hideIn(problemsOf(error)));
  } finally {
    (await scope.close(signal)).forEach(warn);
    await runtime.close();
  }
}

function findServices(names: readonly string[], { services }: Project): ServiceDescriptor[] {
  const problems = names
    .filter((name) => !services.has(name))
    .map((name) => ({ message: `Unknown service "${name}"`, hint: didYouMean(name, services.keys(), 'services') }));
  if (problems.length > 0) throw new CreekError(problems);
  return names.flatMap((name) => services.get(name) ?? []);
}
