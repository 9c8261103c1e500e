import { isInside } from '../config/project-root';

export interface Dependencies {
  readonly files: readonly string[];
  /** Services' folders. */
  readonly folders: readonly string[];
}

const SOURCE_FILE =
  /(\.([cm]?[jt]sx?|py|java|kt|scala|class|jar|go|rs|rb|php|cs|c|cpp|h|sh|sql|proto|avsc|ya?ml|toml|properties)|Dockerfile|package\.json)$/i;

/** Tells code from what a running service writes beside it, which would otherwise start one run after another. */
export function looksLikeSource(file: string): boolean {
  return SOURCE_FILE.test(file);
}

/** A service's folder may hold the tests, which are not its code. */
export function touches(file: string, { files, folders }: Dependencies, testDirectory: string): boolean {
  if (files.includes(file)) return true;
  const isTestData = isInside(file, testDirectory);
  return folders.some(
    (folder) => isInside(file, folder) && (!isTestData || (isInside(folder, testDirectory) && !/\.ya?ml$/i.test(file))),
  );
}
