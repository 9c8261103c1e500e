import { CreekError, didYouMean, ExactNumber, isBytes, type Value } from '@creek-system-test/model';
import { KIND_NAMES } from '../contrast';
import { kindOf } from '../equality';
import { bytesShape } from '../shapes';
import { textOf } from '../text';
import { isBare, refuse, scalarOperand, type Matcher } from './use';

const UUID = /^[0-9a-f]{8}(?:-[0-9a-f]{4}){3}-[0-9a-f]{12}$/i;
const TYPES = [...Object.keys(KIND_NAMES), 'integer'];
const JSON_TYPES = new Map([
  ['array', 'list'],
  ['object', 'map'],
]);

function bare(test: (actual: Value) => boolean, allowsAbsent = false): Matcher {
  return (use) => {
    if (!isBare(use.operand)) refuse(use, 'takes nothing after it', `id: !${use.tag}`);
    return { source: `!${use.tag}`, test, allowsAbsent };
  };
}

function isInteger(value: Value): boolean {
  return value instanceof ExactNumber && value.isFinite && value.parts().exponent >= 0;
}

const type: Matcher = (use) => {
  const { text, location } = scalarOperand(use) ?? refuse(use, 'needs the name of a type', '!type number');
  const name = JSON_TYPES.get(text) ?? text;
  if (!TYPES.includes(name)) {
    throw new CreekError({
      message: `Unknown type "${text}" for !type`,
      location,
      hint: didYouMean(text, TYPES, 'types'),
    });
  }
  return {
    source: `!type ${text}`,
    test: name === 'integer' ? isInteger : (actual) => kindOf(actual) === name,
    note: (actual) => `found ${KIND_NAMES[kindOf(actual)]}`,
  };
};

const capture: Matcher = (use) => {
  const name = scalarOperand(use)?.text || refuse(use, 'needs the name of a variable', '!capture orderId');
  // Text gives the same bytes again there, and is what a header's value is wanted as anywhere else.
  const prefersText = use.shape === bytesShape;
  return {
    source: `!capture ${name}`,
    signature: '!any',
    test: () => true,
    capture: (actual, captured) =>
      captured.set(name, (prefersText && isBytes(actual) ? textOf(actual) : null) ?? actual),
  };
};

/** Matchers that ask whether a value is there, and of what kind. */
export const presenceMatchers = {
  any: bare(() => true),
  notNull: bare((actual) => actual !== null),
  absent: bare(() => false, true),
  uuid: bare((actual) => UUID.test(textOf(actual) ?? '')),
  type,
  capture,
};
