import { isInside } from '../config/project-root';

export interface Dependencies {
  readonly files: readonly string[];
  /** Services' folders. */
  readonly folders: readonly string[];
}

/** A service's folder may hold the tests, which are not its code. */
export function touches(file: string, { files, folders }: Dependencies, testDirectory: string): boolean {
  if (files.includes(file)) return true;
  const isTestData = isInside(file, testDirectory);
  return folders.some(
    (folder) => isInside(file, folder) && (!isTestData || (isInside(folder, testDirectory) && !/\.ya?ml$/i.test(file))),
  );
}
