import { mkdir, rm, writeFile } from 'node:fs/promises';
import path from 'node:path';
import { messageOf } from '@creek-system-test/model';
import { DEBUG_PORT } from '../debugging/agents';
import { platformOf, withEnvironment, withNodePreload } from '../debugging/platform';
import type { ServiceHook } from '../service-hook';
import { countsAt } from './counts';
import { ProjectFiles } from './project-files';
import { lcovOf, summaryOf, type LineCounts } from './report';
import { linesOf, type Place } from './script-lines';
import { readScripts, type Script } from './scripts';

const TARGET = '/creek-coverage';

/**
 * Node writes coverage when it exits, but not when a signal ends it. This writes it first, and then steps aside: the
 * service handles the signal, or dies of it, as it would have.
 */
const REPORT_ON_SIGNAL = `
if (require('worker_threads').isMainThread) {
  for (const signal of ['SIGTERM', 'SIGINT']) {
    process.prependOnceListener(signal, () => {
      require('v8').takeCoverage();
      // Reports are named by the millisecond, and the one on exit must not replace this.
      for (const now = Date.now(); Date.now() === now; );
      if (process.listenerCount(signal) === 0) process.kill(process.pid, signal);
    });
  }
}
`;

export interface Coverage {
  readonly hook: ServiceHook;
  /** Call it once every service has ended. */
  report(): Promise<{ summaryLines: string[]; lcovFile?: string }>;
}

function addScript(counts: LineCounts, script: Script, place: Place): void {
  const lines = linesOf(script, place);
  const offsets = lines.map(({ offset }) => offset);
  for (const take of script.takes) {
    const taken = countsAt(take, offsets);
    for (const [index, { file, line }] of lines.entries()) {
      const ofFile = counts.get(file) ?? new Map<number, number>();
      counts.set(file, ofFile.set(line, (ofFile.get(line) ?? 0) + (taken[index] ?? 0)));
    }
  }
}

/** Line coverage of the project's sources, added up over every start of every Node service. */
export function createCoverage({ root, directory }: { root: string; directory: string }): Coverage {
  const counts: LineCounts = new Map();
  const files = new ProjectFiles(root);

  const hook: ServiceHook = async (start) => {
    const platform = await platformOf(start);
    if (platform === 'jvm') return undefined;
    const { name, build, directory: serviceFolder } = start.spec;
    const warn = (message: string, hint?: string): void => start.notify('warning', { message, hint });
    if (start.spec.ports?.[DEBUG_PORT] !== undefined) {
      warn(`${name} is left out of the coverage: a debugger makes V8 count lines that never ran`);
      return undefined;
    }
    const place = {
      files,
      containerOf: start.runtime.kind === 'docker' ? (serviceFolder ?? build?.context ?? root) : undefined,
    };
    const { spec, folder } = await withNodePreload(start, { script: REPORT_ON_SIGNAL, target: TARGET, writable: true });
    let ran = false;
    start.afterExit(async () => {
      const scripts = await readScripts(folder);
      await rm(folder, { recursive: true, force: true });
      if (!scripts && ran && platform === 'node') {
        warn(`${name} left no coverage`, 'A process that is killed cannot write any.');
      }
      for (const script of scripts ?? []) {
        try {
          addScript(counts, script, place);
        } catch (error) {
          warn(`The coverage of ${script.url} in ${name} is left out: ${messageOf(error)}`, 'Is its source map whole?');
        }
      }
    });
    return { spec: withEnvironment(spec, { NODE_V8_COVERAGE: TARGET }), started: async () => void (ran = true) };
  };

  async function report(): ReturnType<Coverage['report']> {
    if (counts.size === 0)
      return { summaryLines: ["Coverage: none, as no Node service ran any of this project's files"] };
    const lcovFile = path.join(directory, 'lcov.info');
    await mkdir(directory, { recursive: true });
    await writeFile(lcovFile, lcovOf(counts, root));
    return { summaryLines: summaryOf(counts, root), lcovFile };
  }

  return { hook, report };
}
