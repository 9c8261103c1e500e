import { stripVTControlCharacters } from 'node:util';
import { compilePattern, compileRegex, CreekError, didYouMean, fieldsPattern } from '@creek-system-test/extension';
import { parseJson, textShape, type Node, type Pattern, type Value } from '@creek-system-test/extension';

export interface LinePattern {
  readonly description: string;
  /** What a line that matches gives to `!capture`; undefined for any other line. */
  match(line: string): ReadonlyMap<string, Value> | undefined;
}

function holdsMap(node: Node): boolean {
  return node.kind === 'map' || (node.kind === 'list' && node.items.some(holdsMap));
}

function jsonOf(line: string): Value | undefined {
  try {
    return /^\s*\{/.test(line) ? parseJson(line) : undefined;
  } catch {
    return undefined;
  }
}

/** A log line has a time and a level around what matters, so plain text or a plain map need only be part of it. */
function compileLine(node: Node): Pattern {
  if (node.kind === 'list' && node.tag === undefined) {
    const hint = 'Give each line an expectation of its own, or write !contains [a, b] for one line with both.';
    throw new CreekError({ message: 'A line cannot be a list', location: node.location, hint });
  }
  const tag = node.tag ?? (node.kind === 'map' ? 'partial' : 'contains');
  return holdsMap(node) ? compilePattern({ ...node, tag }) : compilePattern({ ...node, tag }, textShape);
}

/** Checks the named groups of a `!regex`. */
function groupsMatcher(line: Node, groups: Readonly<Record<string, Node>>): LinePattern['match'] {
  const operand = line.kind === 'list' ? line.items[0] : line;
  if (line.tag !== 'regex' || operand?.kind !== 'scalar') {
    throw new CreekError({
      message: '"groups" needs a line that is a !regex with named groups',
      location: line.location,
    });
  }
  const expression = compileRegex(operand.text, operand.location);
  const known = Object.keys(new RegExp(`${expression.source}|`, expression.flags).exec('')?.groups ?? {});
  const fields = Object.entries(groups).map(([name, node]): [string, Pattern] => {
    if (known.includes(name)) return [name, compilePattern(node, textShape)];
    const hint = didYouMean(name, known, 'named groups');
    throw new CreekError({ message: `The expression has no group (?<${name}>…)`, location: node.location, hint });
  });
  const pattern = fieldsPattern(new Map(fields), line.location);
  return (text) => {
    const found = new Map(Object.entries(expression.exec(text)?.groups ?? {}));
    return pattern.matches(found) ? pattern.captures(found) : undefined;
  };
}

export function linePattern(line: Node, groups: Readonly<Record<string, Node>> | undefined): LinePattern {
  const pattern = compileLine(line);
  const matchGroups = groups && groupsMatcher(line, groups);
  const isJson = holdsMap(line);
  return {
    description: pattern.describe(),
    match(coloured) {
      const text = coloured.includes('\x1b') ? stripVTControlCharacters(coloured) : coloured;
      const actual = isJson ? jsonOf(text) : text;
      if (actual === undefined || !pattern.matches(actual)) return undefined;
      return matchGroups ? matchGroups(text) : pattern.captures(actual);
    },
  };
}
