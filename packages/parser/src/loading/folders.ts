import { readdirSync, realpathSync, statSync, type Dirent } from 'node:fs';
import path from 'node:path';
import { messageOf } from '@creek-system-test/model';
import { compareText, type LoadContext } from './load-context';

export const YAML_EXTENSION = /\.ya?ml$/i;

export interface Listing {
  /** Absolute paths, sorted. */
  readonly yamlFiles: readonly string[];
  readonly folders: readonly string[];
}

function isFolder(entry: Dirent, file: string): boolean {
  try {
    return entry.isSymbolicLink() ? statSync(file).isDirectory() : entry.isDirectory();
  } catch {
    // A link that leads nowhere, or to itself.
    return false;
  }
}

/** Leaves out what is hidden, and node_modules. A folder in `seen` is empty, so that links cannot lead in circles. */
export function listFolder(folder: string, seen: Set<string>, context: LoadContext): Listing {
  const listing = { yamlFiles: [] as string[], folders: [] as string[] };
  try {
    const real = realpathSync.native(folder);
    if (seen.has(real)) return listing;
    seen.add(real);
    const entries = readdirSync(folder, { withFileTypes: true });
    for (const entry of entries.sort((left, right) => compareText(left.name.normalize(), right.name.normalize()))) {
      if (entry.name.startsWith('.') || entry.name === 'node_modules') continue;
      const file = path.join(folder, entry.name);
      if (isFolder(entry, file)) listing.folders.push(file);
      else if (YAML_EXTENSION.test(entry.name)) listing.yamlFiles.push(file);
    }
  } catch (error) {
    context.report([{ message: `Cannot read the folder ${folder}: ${messageOf(error)}` }]);
  }
  return listing;
}

/** At any depth. A folder that two links lead to is listed under both names. */
export function yamlFilesBelow(folder: string, context: LoadContext, ancestors = new Set<string>()): string[] {
  const seen = new Set(ancestors);
  const { yamlFiles, folders } = listFolder(folder, seen, context);
  return [...yamlFiles, ...folders.flatMap((child) => yamlFilesBelow(child, context, seen))];
}
