import { CreekError, type Location, type Problem } from '@creek-system-test/model';
import { Composer, CST, isScalar, Lexer, LineCounter, Parser, type ParsedNode, type YAMLError } from 'yaml';
import { MOST_NESTING } from '../limits';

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
const QUOTE_IT = 'If this is meant as text, put it in quotes.';
const ODD_SPACE = /^[ -]*(?:(\t)|(?:[\w'@-]+:)?[\u00A0\u2000-\u200B\u202F\u3000\uFEFF])/;

const EXPLANATIONS: Partial<Record<YAMLError['code'], Pick<Problem, 'message' | 'hint'>>> = {
  BLOCK_AS_IMPLICIT_KEY: {
    message: 'a map cannot start in the middle of a value',
    hint: 'Check that the next line is not indented too far, and put text that holds ": " in quotes.',
  },
  MULTILINE_IMPLICIT_KEY: {
    message: 'this is not of the form "name: value"',
    hint: 'Check the indentation, and that a space follows the colon.',
  },
};

const HINTS: Partial<Record<YAMLError['code'], string>> = {
  BAD_SCALAR_START: QUOTE_IT,
  BAD_DQ_ESCAPE: 'In double quotes a backslash starts an escape. Use single quotes, or write it twice.',
  BAD_INDENT: 'Check the indentation, and that each bracket above is closed.',
  MULTIPLE_TAGS: 'A value can have only one tag.',
};

/** A tab or a special space that YAML cannot take for a space, where one is needed. */
export function oddSpaceIn(line: string, start: Location): Problem | undefined {
  const [before, tab] = ODD_SPACE.exec(line) ?? [];
  if (before === undefined) return undefined;
  return {
    message: tab
      ? 'The line is indented with a tab, which YAML does not allow'
      : 'This is a non-breaking or invisible space, which YAML does not take for a space',
    location: { ...start, column: start.column + before.length - 1 },
    hint: tab ? 'Indent with spaces.' : 'Type an ordinary space. If it is part of some text, put that in quotes.',
  };
}

function explain(error: YAMLError, text: string, location: Location): Problem {
  const lines = text.split('\n');
  // The parser often notices a line early.
  for (const line of [location.line, location.line + 1]) {
    const problem = oddSpaceIn(lines[line - 1] ?? '', { ...location, line, column: 1 });
    if (problem) return problem;
  }
  if (text.startsWith('```')) {
    return {
      message: 'The file starts with a Markdown fence',
      location: { ...location, line: 1, column: 1 },
      hint: 'Take out the lines with ```.',
    };
  }
  const { message, hint } = EXPLANATIONS[error.code] ?? { message: error.message, hint: HINTS[error.code] };
  return { message: `Not valid YAML: ${message.charAt(0).toLowerCase()}${message.slice(1)}`, location, hint };
}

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

  // Fed token by token, so that deep nesting is refused before it costs time or stack.
  function* tokens(): Generator<CST.Token> {
    const parser = new Parser(lines.addNewLine);
    lines.addNewLine(0);
    let previous = '';
    for (const lexeme of new Lexer().lex(text)) {
      const { offset } = parser;
      if (lexeme.startsWith('!') && previous !== CST.SCALAR) tagOffsets.push(offset);
      previous = lexeme;
      yield* parser.next(lexeme);
      if (parser.stack.length > MOST_OPEN_TOKENS) throw new CreekError({ message: TOO_DEEP, location: locate(offset) });
    }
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
  if (error) throw new CreekError(explain(error, text, locate(error.pos[0])));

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
