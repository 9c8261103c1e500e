import { createRequire } from 'node:module';
import path from 'node:path';
import { cacheFolder, CreekError, messageOf, problemsOf, type Location } from '@creek-system-test/model';
import type { Jiti } from 'jiti';

type Exports = Record<string, unknown>;

const nativeRequire = createRequire(__filename);
const PRODUCT_FOLDER = path.resolve(__dirname, '../..') + path.sep;
const PARSE_ERROR = /^ParseError: (.*?)\s*\n\s*(.+):(\d+):(\d+)\s*$/s;
/** How jiti fails at a JSON file that holds only a number, a text or `true`. */
const BARE_JSON_ERROR = /^Cannot use 'in' operator to search for 'default' in /;

export interface ModuleLoaderOptions {
  /** Import specifiers that lead to these built files, whether or not the project has installed them. */
  readonly aliases: Readonly<Record<string, string>>;
  readonly env: NodeJS.ProcessEnv;
}

/** Imports the user's TypeScript or JavaScript, CommonJS or ES modules alike, with no build step. */
export class ModuleLoader {
  private readonly compilers = new Map<string, Jiti>();

  constructor(private readonly options: ModuleLoaderOptions) {}

  /** Throws a CreekError that points into the file. */
  async import(file: string): Promise<Exports> {
    try {
      const jiti = await this.compilerFor(path.dirname(file));
      const exported: unknown = await load(jiti, file);
      const isModule = typeof exported === 'object' && exported !== null;
      if (isModule && 'default' in exported) return exported as Exports;
      const isCompiled = isModule && '__esModule' in exported;
      return isCompiled ? (exported as Exports) : { ...(isModule ? exported : {}), default: exported };
    } catch (error) {
      throw describeFailure(file, error);
    }
  }

  /** The file, and the project's own files that it has imported, at any depth. */
  dependenciesOf(file: string): string[] {
    const found = new Set([file]);
    for (const current of found) {
      for (const { filename } of nativeRequire.cache[current]?.children ?? []) {
        if (isUsersOwn(filename)) found.add(filename);
      }
    }
    return [...found];
  }

  /** Makes later imports read the project's files again. */
  forget(): void {
    for (const file of Object.keys(nativeRequire.cache).filter(isUsersOwn))
      Reflect.deleteProperty(nativeRequire.cache, file);
    this.compilers.clear();
  }

  /** One for each folder, since each may lie under another tsconfig.json with its own `paths`. */
  private async compilerFor(folder: string): Promise<Jiti> {
    const known = this.compilers.get(folder);
    if (known) return known;
    const { createJiti } = await import('jiti');
    const virtualModules = {};
    for (const [specifier, target] of Object.entries(this.options.aliases)) {
      Object.defineProperty(virtualModules, specifier, { enumerable: true, get: () => nativeRequire(target) });
    }
    const settings = { fsCache: path.join(cacheFolder(this.options.env), 'compiled'), virtualModules };
    const parent = path.join(folder, 'index.js');
    let jiti: Jiti;
    try {
      jiti = createJiti(parent, { ...settings, tsconfigPaths: true });
    } catch {
      // A tsconfig.json that cannot be read, say for a base that is not installed, only costs its `paths`.
      jiti = createJiti(parent, settings);
    }
    this.compilers.set(folder, jiti);
    return jiti;
  }
}

function isUsersOwn(file: string): boolean {
  return !file.split(path.sep).includes('node_modules') && !file.startsWith(PRODUCT_FOLDER);
}

/** Synchronously where possible: Node's own loader, which jiti may use otherwise, never forgets an ES module. */
async function load(jiti: Jiti, file: string): Promise<unknown> {
  try {
    return jiti(file);
  } catch (error) {
    if (!/await is only valid|top-level await/i.test(messageOf(error))) throw error;
    return jiti.import(file);
  }
}

function describeFailure(file: string, error: unknown): CreekError {
  const start: Location = { file, line: 1, column: 1 };
  const doing = `Cannot load ${path.basename(file)}`;
  const [, reason, place, line, column] = PARSE_ERROR.exec(messageOf(error)) ?? [];
  if (reason !== undefined && place !== undefined) {
    const location = { file: path.resolve(place), line: Number(line), column: Number(column) + 1 };
    return new CreekError({ message: `${doing}: ${reason}`, location });
  }
  const problems = problemsOf(error, { doing, location: start });
  if (BARE_JSON_ERROR.test(messageOf(error))) {
    return new CreekError({
      message: `${doing}: an imported JSON file must hold an object or an array`,
      location: problems[0]?.location,
      hint: 'Put the value in an object, or read the file with readFileSync and JSON.parse.',
    });
  }
  return new CreekError(
    problems.map((problem) => ({ ...problem, message: problem.message.split('\nRequire stack:')[0] ?? '' })),
  );
}
