import { formatDuration, plural, type RunResult, type Status } from '@creek-system-test/model';
import { countOf, failuresOf, severityOf, type Failure } from '../failures';
import type { Colours } from '../text/colours';
import { printable } from '../text/printable';
import type { ProblemRenderer } from '../text/problem-renderer';

const MOST_OWNERS = 5;
const MOST_PROBLEMS = 25;
const RULE = '─'.repeat(60);

export function paintFor(status: Status, colours: Colours): Colours {
  return { passed: colours.green, failed: colours.red, errored: colours.red, skipped: colours.yellow }[status];
}

function failureLines({ owners, problems }: Failure, renderer: ProblemRenderer): string[] {
  const { bold, dim, red } = renderer.colours;
  const titles = owners.slice(0, MOST_OWNERS).map(({ title, status, location }) => {
    const place = location ? dim(`  ${renderer.sources.name(location.file)}:${location.line}`) : '';
    return `${red.bold(status.toUpperCase())} ${bold(printable(title))}${place}`;
  });
  const rest = (count: number, noun: string): string[] => (count > 0 ? [dim(`… and ${plural(count, noun)}`)] : []);
  const severity = severityOf(owners[0] ?? { status: 'errored' });
  return [
    '',
    dim(RULE),
    ...titles,
    ...rest(owners.length - MOST_OWNERS, 'other'),
    ...problems.slice(0, MOST_PROBLEMS).flatMap((problem) => ['', ...renderer.render(problem, severity)]),
    ...rest(problems.length - MOST_PROBLEMS, 'more problem'),
  ];
}

export function allFailureLines(run: RunResult, renderer: ProblemRenderer): string[] {
  const lines = failuresOf(run).flatMap((failure) => failureLines(failure, renderer));
  return lines.length > 0 ? [...lines, '', renderer.colours.dim(RULE)] : [''];
}

function tally(results: readonly { readonly status: Status }[], colours: Colours): string {
  const counts = (['failed', 'errored', 'skipped', 'passed'] as const).flatMap((status) => {
    const count = countOf(results, status);
    return count > 0 ? [paintFor(status, colours)(`${count} ${status}`)] : [];
  });
  return counts.join(', ') || 'none';
}

/** Ends with `extraRows`, each a label and its text. */
export function summaryLines(run: RunResult, colours: Colours, extraRows: readonly [string, string][]): string[] {
  const tests = run.suites.flatMap((suite) => suite.tests);
  const stopped = run.interrupted ? colours.yellow(', interrupted') : '';
  const rows: [string, string][] = [
    ['Suites', tally(run.suites, colours)],
    ['Tests', tally(tests, colours)],
    ['Time', formatDuration(run.durationMs) + stopped],
    ...extraRows,
  ];
  return rows.map(([label, text]) => colours.bold(`${label}:`.padEnd(9)) + text);
}
