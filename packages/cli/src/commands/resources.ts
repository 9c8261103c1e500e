import { provisionResources } from '@creek-system-test/executor';
import { CreekError, plural, type ResourceStage } from '@creek-system-test/model';
import { printable } from '@creek-system-test/reporters';
import type { CommandContext } from '../command';
import { EXIT } from '../host';
import { namesIn } from '../options/arguments';
import type { GivenOptions } from '../options/flags';
import { load, openWorkspace } from '../workspace';

export type ResourcesFlags = GivenOptions & { stage: ResourceStage; service?: string[]; dryRun?: boolean };

export async function resources(flags: ResourcesFlags, context: CommandContext): Promise<number> {
  const { stage, service, dryRun = false, ...given } = flags;
  const { host, terminal, guard } = context;
  const project = await load(await openWorkspace(given, context), context);
  terminal.report(project.warnings, 'warning');
  if (project.problems.length > 0) throw new CreekError(project.problems);
  if (project.components.length === 0) {
    throw new CreekError({
      message: `No descriptor was found in ${project.root}.`,
      hint: 'Name the project with --root.',
    });
  }
  const request = { stage, services: service && namesIn(service), dryRun, env: host.env, signal: guard.signal };
  const outcomes = await provisionResources(project, {
    ...request,
    warn: (problem) => terminal.report([problem], 'warning'),
  });

  const { green, yellow, red, dim } = terminal.colours;
  const labels = {
    created: green('created     '),
    missing: yellow('would create'),
    exists: dim('exists      '),
    differs: red('differs     '),
  };
  for (const { id, state, differences = [] } of outcomes) {
    terminal.print(`${labels[state]}  ${printable(id)}`, ...differences.map((line) => `    ${printable(line)}`));
  }
  const differing = outcomes.filter(({ state }) => state === 'differs').length;
  terminal.print(
    `Stage ${stage} has ${plural(outcomes.length, 'resource')}.` +
      (differing > 0 ? ` Settings differ in ${differing}; existing resources are never changed.` : '') +
      (dryRun ? ' This was a dry run: nothing was created.' : ''),
  );
  return differing > 0 ? EXIT.failed : EXIT.passed;
}
