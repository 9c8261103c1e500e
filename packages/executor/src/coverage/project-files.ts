import { readFileSync } from 'node:fs';
import path from 'node:path';
import { globSync } from 'tinyglobby';

export function readText(file: string): string | undefined {
  try {
    return readFileSync(file, 'utf8');
  } catch {
    return undefined;
  }
}

export function isInstalled(file: string): boolean {
  return /(^|[\\/])node_modules[\\/]/.test(file);
}

/** How many folders and names two paths have in common at their ends. */
function sharedEnd(left: string, right: string): number {
  const [one = [], other = []] = [left, right].map((file) => file.split(/[\\/]/).reverse());
  const difference = one.findIndex((name, index) => name !== other[index]);
  return difference < 0 ? one.length : difference;
}

/** The project's own scripts, in which those of a container are looked up. */
export class ProjectFiles {
  private all: string[] | undefined;

  constructor(private readonly root: string) {}

  includes(file: string): boolean {
    const relative = path.relative(this.root, file);
    return !relative.startsWith(`..${path.sep}`) && !path.isAbsolute(relative) && !isInstalled(relative);
  }

  /**
   * The file that a container's file is a copy of: one of its name whose text fits, with the most similar path. Where
   * that leaves several, it is the one in the service's folder, or none.
   */
  originalOf(copy: string, serviceFolder: string, fits: (text: string) => boolean): string | undefined {
    this.all ??= globSync('**/*.{js,cjs,mjs,jsx,ts,cts,mts,tsx}', { cwd: this.root, ignore: ['**/node_modules'] }).map(
      (file) => path.join(this.root, file),
    );
    const score = (file: string): number =>
      2 * sharedEnd(file, copy) + Number(file.startsWith(serviceFolder + path.sep));
    const [best, second] = this.all
      .filter((file) => path.basename(file) === path.posix.basename(copy) && fits(readText(file) ?? ''))
      .sort((left, right) => score(right) - score(left));
    return best && second && score(best) === score(second) ? undefined : best;
  }
}
