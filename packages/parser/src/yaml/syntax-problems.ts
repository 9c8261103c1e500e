import type { Location, Problem } from '@creek-system-test/model';
import type { YAMLError } from 'yaml';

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

export function explain(error: YAMLError, text: string, location: Location): Problem {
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

export function neverClosed(opening: string, location: Location): Problem {
  const hint = 'Close it. If it goes on below, indent those lines further than its field.';
  return { message: `Not valid YAML: this ${opening} is never closed`, location, hint };
}
