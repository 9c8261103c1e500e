import type { Profiler } from 'node:inspector';

/** How often the code at each offset ran: the count of the innermost range around it. `offsets` are in order. */
export function countsAt(functions: readonly Profiler.FunctionCoverage[], offsets: readonly number[]): number[] {
  const ranges = functions
    .flatMap((covered) => covered.ranges)
    .sort((left, right) => left.startOffset - right.startOffset || right.endOffset - left.endOffset);
  const around: Profiler.CoverageRange[] = [];
  let next = 0;
  return offsets.map((offset) => {
    for (let range = ranges[next]; range && range.startOffset <= offset; range = ranges[++next]) around.push(range);
    while ((around.at(-1)?.endOffset ?? Infinity) <= offset) around.pop();
    return around.at(-1)?.count ?? 0;
  });
}
