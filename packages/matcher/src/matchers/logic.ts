import { CreekError, isList, isMap, type Node, type Value } from '@creek-system-test/model';
import { KIND_NAMES } from '../contrast';
import { kindOf } from '../equality';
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
const not = combinator((patterns, { operand, shape }) => {
  const location = findCapture(operand)?.location;
  if (location) throw new CreekError({ message: '!capture can take nothing inside !not', location });
  const isRepeated = (actual: Value): actual is readonly Value[] => shape.isRepeatable === true && isList(actual);
  const valuesOf = (actual: Value): readonly Value[] => (isRepeated(actual) ? actual : [actual]);
  const blindTo = (actual: Value): BasePattern | undefined =>
    patterns.find((pattern) => valuesOf(actual).some((value) => pattern.isBlindTo(value)));
  const matchesAny = (actual: Value): boolean => patterns.some((pattern) => pattern.matches(actual));
  return {
    test: (actual) => !blindTo(actual) && !matchesAny(actual) && !(isRepeated(actual) && actual.some(matchesAny)),
    note(actual) {
      const blind = blindTo(actual);
      const advice = isMap(actual) || isList(actual) ? ': put it on a field' : '';
      return (
        blind && `${blind.describe()} cannot see into ${KIND_NAMES[kindOf(actual)]}, so it proves nothing${advice}`
      );
    },
  };
});

export const logicMatchers = { oneOf, allOf, not };
