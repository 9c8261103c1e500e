import { didYouMean } from '@creek-system-test/model';

/** "Did you mean …?" where a known name is near, for when listing the known ones would not help. */
export function suggestion(name: string, known: Iterable<string>): string | undefined {
  const hint = didYouMean(name, known, 'names');
  return hint.startsWith('Did you mean') ? hint : undefined;
}
