import { CreekError, type Node } from '@creek-system-test/model';
import { literalsOf, signatureOf, type BasePattern } from '../patterns/base-pattern';
import { listSource } from '../patterns/list-pattern';
import type { Rule } from '../patterns/rule-pattern';
import { operandsOf, refuse, type Matcher, type Use } from './use';

function combinator(combine: (patterns: BasePattern[], use: Use) => Omit<Rule, 'source'>): Matcher {
  return (use) => {
    const patterns = operandsOf(use).map((operand) => use.compile(operand));
    if (patterns.length === 0) refuse(use, 'needs at least one value or matcher', `!${use.tag} [a, b]`);
    return {
      source: `!${use.tag} ${listSource(patterns)}`,
      signature: signatureOf(use.tag, patterns),
      isBlindTo: (actual) => patterns.some((pattern) => pattern.isBlindTo(actual)),
      ...combine(patterns, use),
    };
  };
}

function findCapture(node: Node): Node | undefined {
  if (node.tag === 'capture') return node;
  if (node.kind === 'scalar') return undefined;
  return (node.kind === 'list' ? node.items : [...node.entries.values()]).map(findCapture).find(Boolean);
}

const oneOf = combinator((patterns) => ({
  allowsAbsent: patterns.some((pattern) => pattern.matches(undefined)),
  test: (actual) => patterns.some((pattern) => pattern.matches(actual)),
  capture: (actual, captured) => patterns.find((pattern) => pattern.matches(actual))?.capture(actual, captured),
  addClues(place, clues) {
    const values = literalsOf(patterns);
    if (values) clues.push({ kind: 'oneOf', place, values });
  },
}));

const allOf = combinator((patterns) => ({
  allowsAbsent: patterns.every((pattern) => pattern.matches(undefined)),
  test: (actual) => patterns.every((pattern) => pattern.matches(actual)),
  note: (actual) => `it does not match ${patterns.find((pattern) => !pattern.matches(actual))?.describe()}`,
  capture: (actual, captured) => patterns.forEach((pattern) => pattern.capture(actual, captured)),
  addClues: (place, clues) => patterns.forEach((pattern) => pattern.addClues(place, clues)),
}));

/** The value must be there: else a misspelt field name would pass. */
const not = combinator((patterns, { operand }) => {
  const location = findCapture(operand)?.location;
  if (location) throw new CreekError({ message: '!capture can take nothing inside !not', location });
  return {
    test: (actual) => !patterns.some((pattern) => pattern.isBlindTo(actual) || pattern.matches(actual)),
    note(actual) {
      const blind = patterns.find((pattern) => pattern.isBlindTo(actual));
      return blind && `${blind.describe()} cannot see into this value, so it proves nothing: put it on a field`;
    },
  };
});

export const logicMatchers = { oneOf, allOf, not };
