import path from 'node:path';
import type { Project } from '@creek-system-test/executor';
import { CreekError, didYouMean, type Suite } from '@creek-system-test/model';
import type { CommandContext } from '../command';
import { load, requireTestDirectory, type Workspace } from '../workspace';
import { inShard, regexComplaint, suiteFilter, withChosenTests, withSlashes, type Folders } from './filters';

/** A project without load errors, and the suites to run, each with only its chosen tests. */
export interface Selection {
  readonly project: Project;
  /** Empty only for a shard. */
  readonly suites: readonly Suite[];
}

function foldersOf({ testDirectory, given }: Workspace, cwd: string): Folders {
  return { testDirectory, cwd, typed: typeof given.testDirectory === 'string' ? given.testDirectory : undefined };
}

function nothingChosen(flag: string, filters: readonly string[], what: string, hint: string): CreekError {
  const quoted = filters.map((filter) => `"${filter}"`).join(' or ');
  const complaints = filters.flatMap((filter) => regexComplaint(filter) ?? []);
  return new CreekError({ message: `No ${what} matches ${flag} ${quoted}.`, hint: [hint, ...complaints].join('\n') });
}

/** Loads the suites that `--include-suites` names. The project may have problems. */
export async function loadSuites(workspace: Workspace, context: CommandContext): Promise<Project> {
  requireTestDirectory(workspace);
  const { testDirectory, settings } = workspace;
  const matches = suiteFilter(settings.includeSuites, foldersOf(workspace, context.host.cwd));
  const seen = new Map<string, boolean>();
  const includeSuite = (file: string): boolean => seen.set(file, matches(file)).get(file) === true;
  const project = await load(workspace, context, settings.includeSuites.length > 0 ? { includeSuite } : {});
  if (seen.size > 0 && ![...seen.values()].includes(true)) {
    const known = [...seen.keys()].map((file) => withSlashes(path.relative(testDirectory, file)));
    const suggestion = didYouMean(settings.includeSuites[0] ?? '', known, 'suite files');
    const hint = `${suggestion}\nA regular expression must match the whole path, as ".*smoke.*" does.`;
    throw nothingChosen('--include-suites', settings.includeSuites, 'suite', hint);
  }
  return project;
}

export async function select(workspace: Workspace, context: CommandContext): Promise<Selection> {
  const project = await loadSuites(workspace, context);
  context.terminal.report(project.warnings, 'warning');
  if (project.problems.length > 0) throw new CreekError(project.problems);
  const { testName, shard } = workspace.settings;
  const suites = withChosenTests(project.suites, testName);
  if (suites.length === 0) {
    const known = project.suites.flatMap((suite) => suite.tests.map((test) => test.name));
    throw nothingChosen('--test-name', testName, 'test', didYouMean(testName[0] ?? '', known, 'tests'));
  }
  return { project: { ...project, suites }, suites: inShard(suites, shard) };
}
