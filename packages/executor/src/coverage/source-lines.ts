import { decodedMappings, TraceMap, type SourceMapInput, type SourceMapSegment } from '@jridgewell/trace-mapping';

/** A line of a source file, with the offset in the running script at which its code begins. */
export interface SourceLine {
  readonly file: string;
  readonly line: number;
  readonly offset: number;
}

export interface SourceFile {
  readonly file: string;
  readonly text: string;
}

/** The column at which a line's own code begins, past what closes the lines before. Undefined where it has none. */
function codeColumns(text: string): (number | undefined)[] {
  let inComment = false;
  return text.split('\n').map((line) => {
    const rest = inComment ? `/*${line}` : line;
    const before = /^(?:[\s\]){},;]|\/\*.*?\*\/)*/.exec(rest)?.[0].length ?? 0;
    const column = before - (inComment ? 2 : 0);
    inComment = rest.startsWith('/*', before);
    return inComment || before === rest.length || /^(\/\/|#!)/.test(rest.slice(before)) ? undefined : column;
  });
}

export function lineLengthsOf(text: string): number[] {
  return text.split('\n').map((line) => line.length);
}

function lineStarts(lineLengths: readonly number[]): number[] {
  let start = 0;
  return lineLengths.map((length) => (start += length + 1) - length - 1);
}

/** For a script that is its own source. */
export function plainLines({ file, text }: SourceFile): SourceLine[] {
  const starts = lineStarts(lineLengthsOf(text));
  return codeColumns(text).flatMap((column, index) =>
    column === undefined ? [] : [{ file, line: index + 1, offset: (starts[index] ?? 0) + column }],
  );
}

/**
 * A generated column inside a segment's code. esbuild begins a line's first segment at its indentation, which belongs to
 * the block around it, and the script's text may not be at hand. So this counts back from the segment's end.
 */
function codeColumn(segment: SourceMapSegment, next: SourceMapSegment | undefined, lineLength: number): number {
  if (segment[0] > 0) return segment[0];
  const end = next?.[0] ?? lineLength;
  const originalLength = next?.[2] === segment[2] ? (next?.[3] ?? 0) - (segment[3] ?? 0) : 0;
  return Math.max(0, end - (originalLength > 0 && originalLength <= end ? originalLength : 1));
}

/**
 * For a compiled script, in the order of their offsets. Lines that gave no code, such as types, are left out.
 * `findSource` gives undefined for a source that is not the project's.
 */
export function mappedLines(
  { map, url, lineLengths }: { map: SourceMapInput; url: string; lineLengths: readonly number[] },
  findSource: (url: string, content: string | undefined) => SourceFile | undefined,
): SourceLine[] {
  const trace = new TraceMap(map, url);
  const starts = lineStarts(lineLengths);
  const sources = trace.resolvedSources.map((source, index) => {
    const found = findSource(source, trace.sourcesContent?.[index] ?? undefined);
    const lines = new Map<number, SourceLine & { column: number }>();
    return found && { file: found.file, columns: codeColumns(found.text), lines };
  });
  for (const [generatedLine, segments] of decodedMappings(trace).entries()) {
    for (const [index, segment] of segments.entries()) {
      if (segment.length === 1) continue;
      const [, source, lineIndex, column] = segment;
      const found = sources[source];
      if (!found || column < (found.columns[lineIndex] ?? Infinity)) continue;
      if (column >= (found.lines.get(lineIndex)?.column ?? Infinity)) continue;
      const generatedColumn = codeColumn(segment, segments[index + 1], lineLengths[generatedLine] ?? 0);
      const offset = (starts[generatedLine] ?? 0) + generatedColumn;
      found.lines.set(lineIndex, { file: found.file, line: lineIndex + 1, column, offset });
    }
  }
  return sources
    .flatMap((found) => [...(found?.lines.values() ?? [])])
    .sort((left, right) => left.offset - right.offset);
}
