import { createHash } from 'node:crypto';
import { existsSync } from 'node:fs';
import { lstat, readdir, readFile } from 'node:fs/promises';
import path from 'node:path';
import dockerignore from '@balena/dockerignore';

export interface BuildContext {
  /** Files, links and empty folders, relative to the context. */
  readonly entries: string[];
  /** Changes when any of them does. */
  readonly fingerprint: string;
}

/** The Dockerfile's own ignore file wins over the context's, as under BuildKit. */
async function readIgnoreRules(context: string, dockerfile: string): Promise<string[]> {
  const file = [`${dockerfile}.dockerignore`, '.dockerignore']
    .map((name) => path.resolve(context, name))
    .find((candidate) => existsSync(candidate));
  const text = file ? await readFile(file, 'utf8') : '';
  return text.split('\n').map((line) => line.trim());
}

/** Whether a rule such as `!dist/main.js` can bring back something from inside an ignored folder. */
function reachesInto(exception: string, folder: string): boolean {
  const parts = path.posix.join('.', exception.slice(1).trim()).split('/');
  for (const [index, name] of folder.split('/').entries()) {
    const part = parts[index];
    if (part?.includes('**')) return true;
    if (part === undefined || (part !== name && !/[*?[\\]/.test(part))) return false;
  }
  return true;
}

/** What `docker build` would send. Ignored folders are not read. */
export async function readBuildContext(context: string, dockerfile: string): Promise<BuildContext> {
  const rules = await readIgnoreRules(context, dockerfile);
  const exceptions = rules.filter((rule) => rule.startsWith('!'));
  const ignored = dockerignore({ ignorecase: false }).add(rules);

  async function list(folder: string): Promise<string[]> {
    const children = await readdir(path.join(context, folder), { withFileTypes: true });
    if (children.length === 0) return folder === '' || ignored.ignores(folder) ? [] : [folder];
    const lists = children.map(async (child) => {
      const entry = path.posix.join(folder, child.name);
      const wanted = !ignored.ignores(entry);
      if (!child.isDirectory()) return wanted && (child.isFile() || child.isSymbolicLink()) ? [entry] : [];
      return wanted || exceptions.some((rule) => reachesInto(rule, entry)) ? list(entry) : [];
    });
    return (await Promise.all(lists)).flat();
  }

  const entries = (await list('')).sort();
  const hash = createHash('sha256');
  for (const stats of await Promise.all(entries.map((entry) => lstat(path.join(context, entry))))) {
    hash.update(`${stats.mode} ${stats.size} ${stats.mtimeMs} ${stats.ctimeMs}\n`);
  }
  return { entries, fingerprint: hash.update(entries.join('\0')).digest('hex') };
}
