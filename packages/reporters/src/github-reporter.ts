import path from 'node:path';
import type { Location, Problem } from '@creek-system-test/model';
import type { Output } from './console/screen';
import { failuresOf, severityOf } from './failures';
import type { Reporter } from './reporter';
import { printable, shorten } from './text/printable';
import type { ProblemRenderer, Severity } from './text/problem-renderer';

const MOST_MESSAGE_LENGTH = 4000;

function encode(text: string, special: RegExp): string {
  return text.replace(special, encodeURIComponent);
}

/** Workflow commands that GitHub Actions shows on the line that they name. */
export class Annotations {
  constructor(
    private readonly output: Output,
    /** The checkout's root, to which GitHub takes paths to be relative. */
    private readonly workspace: string,
    private readonly renderer: ProblemRenderer,
  ) {}

  add(problem: Problem, severity: Severity, about: { title?: string; location?: Location } = {}): void {
    const location = problem.location ?? about.location;
    const properties = Object.entries({
      file: location && path.relative(this.workspace, location.file).replaceAll(path.sep, '/'),
      line: location?.line,
      col: location?.column,
      title: about.title ?? 'creek-system-test',
    }).flatMap(([name, value]) => (value === undefined ? [] : `${name}=${encode(printable(`${value}`), /[%:,]/g)}`));
    // The annotation stands on the line, so it needs neither the place nor an excerpt.
    const text = this.renderer.renderAll([{ ...problem, location: undefined }], severity).slice(`${severity}: `.length);
    const message = encode(shorten(text, MOST_MESSAGE_LENGTH), /[%\r\n]/g);
    this.output.write(`::${severity === 'warning' ? 'warning' : 'error'} ${properties.join(',')}::${message}\n`);
  }
}

export function githubReporter(annotations: Annotations): Reporter {
  return {
    name: 'github',
    listener(event) {
      if (event.type !== 'runFinished') return;
      for (const { problems, owners } of failuresOf(event.result)) {
        const [first] = owners;
        if (!first) continue;
        const title = first.title + (owners.length > 1 ? ` and ${owners.length - 1} more` : '');
        for (const problem of problems) annotations.add(problem, severityOf(first), { ...first, title });
      }
    },
  };
}
