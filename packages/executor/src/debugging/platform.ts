import { writeFile } from 'node:fs/promises';
import path from 'node:path';
import type { InstanceSpec } from '@creek-system-test/runtime';
import type { ServiceStart } from '../service-hook';

export type Platform = 'node' | 'jvm';

/** A program's name, alone or within a shell command. */
const PROGRAM = /(?:^|[\s/\\])(java|node|nodejs|npm|npx|pnpm|yarn|tsx|ts-node)(?:\.exe|\.cmd)?(?:\s|$)/;

export function platformOfCommand(command: readonly string[]): Platform | undefined {
  const program = PROGRAM.exec(command.join(' '))?.[1];
  return program === undefined ? undefined : program === 'java' ? 'jvm' : 'node';
}

/** By the descriptor's word, else by the command, else by the variables that the public base images set. */
export async function platformOf({ service, spec, runtime, signal }: ServiceStart): Promise<Platform | undefined> {
  if (service.debugger) return service.debugger;
  const { command, environment } = await runtime.defaultsOf(spec, signal);
  const platform = platformOfCommand(command) ?? platformOfCommand(service.command ?? []);
  if (platform || runtime.kind === 'process') return platform;
  return environment.JAVA_HOME ? 'jvm' : environment.NODE_VERSION ? 'node' : undefined;
}

export function withEnvironment(spec: InstanceSpec, environment: Readonly<Record<string, string>>): InstanceSpec {
  return { ...spec, environment: { ...spec.environment, ...environment } };
}

/** Adds to a variable such as NODE_OPTIONS, keeping what the spec, the image or the runner's environment has there. */
export async function withOption(start: ServiceStart, variable: string, option: string): Promise<InstanceSpec> {
  const { spec, runtime, signal } = start;
  const before = spec.environment?.[variable] ?? (await runtime.defaultsOf(spec, signal)).environment[variable];
  return withEnvironment(spec, { [variable]: before ? `${before} ${option}` : option });
}

/** Makes each Node process of the instance run a script first. It lies in a new folder, which is mounted at `target`. */
export async function withNodePreload(
  start: ServiceStart,
  { script, target, writable }: { script: string; target: string; writable: boolean },
): Promise<{ spec: InstanceSpec; folder: string }> {
  const folder = await start.runtime.createTemporaryFolder();
  await writeFile(path.join(folder, 'creek-preload.cjs'), script);
  const spec = await withOption(start, 'NODE_OPTIONS', `--require "${target}/creek-preload.cjs"`);
  return { spec: { ...spec, mounts: [...(spec.mounts ?? []), { source: folder, target, writable }] }, folder };
}
