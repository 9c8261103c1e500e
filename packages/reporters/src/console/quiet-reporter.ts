import type { Reporter } from '../reporter';
import type { ConsoleOptions } from './console-reporter';
import { summaryLines } from './summary';

/** Stands in for the console reporter. It says only what no file would tell in time, such as how to attach a debugger. */
export function quietReporter(options: Omit<ConsoleOptions, 'rerun'>, withSummary: boolean): Reporter {
  const { screen, renderer, resultDirectory } = options;
  return {
    name: 'console',
    listener(event) {
      if (event.type === 'notice') {
        screen.print(renderer.render(event.problem, event.level === 'info' ? 'note' : 'warning'));
      } else if (event.type === 'runFinished' && withSummary) {
        screen.print([
          ...event.result.problems.flatMap((problem) => renderer.render(problem, 'error')),
          ...summaryLines(event.result, renderer.colours, [['Results', renderer.sources.name(resultDirectory)]]),
        ]);
      }
    },
  };
}
