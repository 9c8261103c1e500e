import { readdir, readFile } from 'node:fs/promises';
import type { Profiler } from 'node:inspector';
import path from 'node:path';
import type { SourceMapInput } from '@jridgewell/trace-mapping';
import { isInstalled } from './project-files';

/** The source map that Node found for a script, with the length of each line that ran. */
interface LoadedMap {
  readonly data?: SourceMapInput | null;
  readonly lineLengths?: readonly number[];
}

/** What Node writes into NODE_V8_COVERAGE. */
interface Report {
  readonly result: readonly Profiler.ScriptCoverage[];
  readonly 'source-map-cache'?: Readonly<Record<string, LoadedMap>>;
}

export interface Script {
  readonly url: string;
  /** Of its text, in UTF-16 units. */
  length: number;
  loadedMap: LoadedMap | undefined;
  /** One for each process and each time that it reported. Their counts add up. */
  readonly takes: (readonly Profiler.FunctionCoverage[])[];
}

/** The scripts that ran, other than Node's own and installed ones. Undefined where nothing reported at all. */
export async function readScripts(folder: string): Promise<Script[] | undefined> {
  let scripts: Map<string, Script> | undefined;
  for (const name of (await readdir(folder)).filter((entry) => entry.endsWith('.json'))) {
    // A process that was killed while it wrote leaves half a file.
    const report = await readFile(path.join(folder, name), 'utf8')
      .then((text) => JSON.parse(text) as Report)
      .catch(() => undefined);
    if (!report) continue;
    scripts ??= new Map();
    for (const { url, functions } of report.result) {
      if (!url.startsWith('file:') || isInstalled(url) || url.endsWith('/creek-preload.cjs')) continue;
      const script = scripts.get(url) ?? { url, length: 0, loadedMap: undefined, takes: [] };
      scripts.set(url, script);
      script.length = Math.max(script.length, functions[0]?.ranges[0]?.endOffset ?? 0);
      script.loadedMap ??= report['source-map-cache']?.[url];
      script.takes.push(functions);
    }
  }
  return scripts && [...scripts.values()];
}
