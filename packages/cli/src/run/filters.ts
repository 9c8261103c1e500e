import path from 'node:path';
import { messageOf, type Suite } from '@creek-system-test/model';
import type { Shard } from '../options/settings';

/** A filter is text first, so one that is no regular expression is not an error. Java's `(?i)` works. */
function regexOf(filter: string, wrap = (source: string) => source): RegExp | string {
  const source = filter.replace(/^\(\?i\)/, '');
  try {
    return new RegExp(wrap(new RegExp(source).source), source === filter ? '' : 'i');
  } catch (error) {
    return messageOf(error);
  }
}

/** Why the filter is no regular expression, if it is none. */
export function regexComplaint(filter: string): string | undefined {
  const regex = regexOf(filter);
  return typeof regex === 'string' ? regex : undefined;
}

export function escapeRegex(text: string): string {
  return text.replace(/[\\^$.*+?()[\]{}|]/g, '\\$&');
}

export function withSlashes(file: string): string {
  return file.replaceAll(path.sep, '/');
}

export interface Folders {
  readonly testDirectory: string;
  /** The test directory as it was typed, which is how Creek sees it. */
  readonly typed?: string;
  readonly cwd: string;
}

/** All the ways to name a suite file: by its path from anywhere that makes sense, less its ending, or by a folder. */
function namesOf(file: string, { testDirectory, typed, cwd }: Folders): string[] {
  const relative = withSlashes(path.relative(testDirectory, file));
  const parts = relative.split('/');
  const folders = parts.slice(1).map((_, index) => parts.slice(0, index + 1).join('/'));
  const starts = [testDirectory, path.relative(cwd, testDirectory) || '.', typed ?? '.', '.'].map(withSlashes);
  const from = (name: string): string[] => [name, ...starts.map((start) => `${start.replace(/\/$/, '')}/${name}`)];
  return [file, ...[relative, relative.replace(/\.ya?ml$/i, ''), ...folders].flatMap(from)];
}

export function suiteFilter(filters: readonly string[], folders: Folders): (file: string) => boolean {
  const matchers = filters.map((filter) => {
    const regex = regexOf(filter, (source) => `^(?:${source})$`);
    const asPath = path.posix.normalize(withSlashes(filter)).replace(/\/$/, '');
    return (name: string) => name === asPath || (typeof regex !== 'string' && regex.test(name));
  });
  return (file) => filters.length === 0 || namesOf(file, folders).some((name) => matchers.some((is) => is(name)));
}

export function withChosenTests(suites: readonly Suite[], filters: readonly string[]): readonly Suite[] {
  if (filters.length === 0) return suites;
  const regexes = filters.map((filter) => regexOf(filter)).filter((regex) => typeof regex !== 'string');
  const isChosen = (name: string): boolean =>
    filters.some((filter) => name.includes(filter)) || regexes.some((regex) => regex.test(name));
  return suites
    .map((suite) => ({ ...suite, tests: suite.tests.filter((test) => isChosen(test.name)) }))
    .filter((suite) => suite.tests.length > 0);
}

/** Deals the suites out in turn, in their sorted order. Disabled ones take no time, so they are dealt last. */
export function inShard<S extends Pick<Suite, 'disabled'>>(suites: readonly S[], shard?: Shard): readonly S[] {
  if (!shard) return suites;
  const dealt = [...suites.filter((suite) => !suite.disabled), ...suites.filter((suite) => suite.disabled)];
  const own = new Set(dealt.filter((_, index) => index % shard.count === shard.index - 1));
  return suites.filter((suite) => own.has(suite));
}
