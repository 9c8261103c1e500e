import { CreekError, type Location } from '@creek-system-test/model';
import { Composer, CST, isScalar, Lexer, LineCounter, Parser, type ParsedNode } from 'yaml';
import { MOST_NESTING } from '../limits';
import { explain, neverClosed } from './syntax-problems';

/** A well-formed YAML file, before any meaning is given to its scalars and tags. */
export interface YamlSyntax {
  /** Undefined for a file with nothing but comments. */
  readonly root: ParsedNode | undefined;
  locate(offset: number): Location;
  /** Where a node starts, its tag included. */
  startOf(node: ParsedNode): number;
}

export const TOO_DEEP = `The file is nested more than ${MOST_NESTING} levels deep`;

/** Besides the open collections, the parser's stack holds the document and a scalar. */
const MOST_OPEN_TOKENS = MOST_NESTING + 2;

function lastBefore(sorted: readonly number[], limit: number): number {
  let [low, high] = [0, sorted.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if ((sorted[middle] ?? limit) < limit) low = middle + 1;
    else high = middle;
  }
  return sorted[low - 1] ?? limit;
}

function isBlank(node: ParsedNode | null): boolean {
  return node === null || (isScalar(node) && node.type === 'PLAIN' && node.source === '' && node.tag === undefined);
}

/** Throws a CreekError for the first mistake only: those after it mostly follow from it. */
export function parseSyntax(source: string, file: string, { keepSourceTokens = false } = {}): YamlSyntax {
  // The library does not take a lone CR for a line's end. This keeps every offset.
  const text = source.replace(/\r(?!\n)/g, '\n');
  const lines = new LineCounter();
  const locate = (offset: number): Location => {
    const { line, col } = lines.linePos(offset);
    return { file, line, column: col };
  };
  const tagOffsets: number[] = [];
  const quoteOffsets: number[] = [];
  let openBracket: number | undefined;

  // Fed token by token, so that deep nesting is refused before it costs time or stack.
  function* tokens(): Generator<CST.Token> {
    const parser = new Parser(lines.addNewLine);
    lines.addNewLine(0);
    let previous = '';
    const noteOpenBracket = (): void => {
      openBracket ??= parser.stack.findLast(
        (token) => token.type === 'flow-collection' && token.end.length === 0,
      )?.offset;
    };
    for (const lexeme of new Lexer().lex(text)) {
      const { offset } = parser;
      const indicator = previous === CST.SCALAR ? '' : lexeme.charAt(0);
      if (indicator === '!') tagOffsets.push(offset);
      else if (indicator === '"' || indicator === "'") quoteOffsets.push(offset);
      else if (indicator === CST.FLOW_END) noteOpenBracket();
      previous = lexeme;
      yield* parser.next(lexeme);
      if (parser.stack.length > MOST_OPEN_TOKENS) throw new CreekError({ message: TOO_DEEP, location: locate(offset) });
    }
    noteOpenBracket();
    yield* parser.end();
  }

  const composer = new Composer({
    schema: 'failsafe',
    resolveKnownTags: false,
    merge: false,
    uniqueKeys: false,
    keepSourceTokens,
  });
  const documents = [...composer.compose(tokens(), true, text.length)];
  const [error] = documents.flatMap(({ errors }) => errors).sort((left, right) => left.pos[0] - right.pos[0]);
  if (error) {
    // The library reports what is not closed where it gave up looking, which may be far below.
    const [at] = error.pos;
    const opening = error.message.startsWith('Missing closing')
      ? lastBefore(quoteOffsets, at)
      : /end with a [\]}]/.test(error.message)
        ? openBracket
        : undefined;
    throw new CreekError(
      opening === undefined ? explain(error, text, locate(at)) : neverClosed(text.charAt(opening), locate(opening)),
    );
  }

  const [first, second] = documents.filter(({ contents }) => !isBlank(contents));
  if (second) {
    throw new CreekError({
      message: 'The file has a second YAML document',
      location: locate(second.range[0]),
      hint: 'A file holds one document. Move this one to a file of its own, or take out the "---" above it.',
    });
  }
  const startOf = ({ tag, range }: ParsedNode): number =>
    tag === undefined ? range[0] : lastBefore(tagOffsets, range[0]);
  return { root: first?.contents ?? undefined, locate, startOf };
}
