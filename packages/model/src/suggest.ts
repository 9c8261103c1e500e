const MOST_NAMES_LISTED = 12;

/** Edits between two texts, where swapping neighbours is one edit. */
function editDistance(left: string, right: string): number {
  let beforePrevious: number[] = [];
  let previous = Array.from({ length: right.length + 1 }, (_, index) => index);
  for (let i = 1; i <= left.length; i++) {
    const row = [i];
    for (let j = 1; j <= right.length; j++) {
      const swapped = left[i - 1] === right[j - 2] && left[i - 2] === right[j - 1];
      row[j] = Math.min(
        (previous[j] ?? Infinity) + 1,
        (row[j - 1] ?? Infinity) + 1,
        (previous[j - 1] ?? Infinity) + (left[i - 1] === right[j - 1] ? 0 : 1),
        swapped ? (beforePrevious[j - 2] ?? Infinity) + 1 : Infinity,
      );
    }
    [beforePrevious, previous] = [previous, row];
  }
  return previous[right.length] ?? Infinity;
}

/** A hint for a name that is not known: the nearest known one, else a list of them. `what` is a plural noun. */
export function didYouMean(name: string, known: Iterable<string>, what: string): string {
  const names = [...new Set(known)].sort();
  let nearest: string | undefined;
  let limit = Math.min(6, Math.max(1, Math.floor(name.length / 3))) + 1;
  for (const candidate of names) {
    if (Math.abs(candidate.length - name.length) >= limit) continue;
    const distance = editDistance(name.toLowerCase(), candidate.toLowerCase());
    if (distance < limit) [nearest, limit] = [candidate, distance];
  }
  if (nearest !== undefined) return `Did you mean "${nearest}"?`;
  if (names.length === 0) return `There are no ${what}.`;
  const rest = names.length > MOST_NAMES_LISTED ? ` and ${names.length - MOST_NAMES_LISTED} more` : '';
  return `Known ${what}: ${names.slice(0, MOST_NAMES_LISTED).join(', ')}${rest}.`;
}
