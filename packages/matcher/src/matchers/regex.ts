import { CreekError, ExactNumber, isBytes, isList, isMap, messageOf, type Location } from '@creek-system-test/model';
import { quote } from '../render';
import { textOf } from '../text';
import { refuse, scalarOperand, wrongKind, type Matcher } from './use';

const LEADING_FLAGS = /^\(\?([ims]+)\)/;
const TOKEN = /\\[pPu]\{[^}]*\}|\\k<[^>]*>|\\(?:u\w{4}|x\w{2}|c\w|\d+|.)|\[(?:\\.|[^\]\\])*\]|\{\d+(?:,\d*)?\}|./gsu;

/** JavaScript's syntax, and flags given as in Java or Python: `(?i)` at the start. */
export function compileRegex(written: string, location: Location): RegExp {
  const [prefix = '', flags = ''] = LEADING_FLAGS.exec(written) ?? [];
  const source = written.slice(prefix.length);
  try {
    try {
      return new RegExp(source, `${flags}u`);
    } catch (error) {
      // The older syntax allows `\-` and a lone brace, but would also take Java's `\A` or `\h` for a letter.
      const escapes = source.match(/\\(?:u\{|.)/gs) ?? [];
      if (escapes.some((escape) => /^\\(?:u\{|(?![bBdDsSwWfnrtvckxu])[A-Za-z])/.test(escape))) throw error;
      return new RegExp(source, flags);
    }
  } catch (error) {
    throw new CreekError({
      message: messageOf(error),
      location,
      hint: "The syntax is JavaScript's. Put the expression in single quotes, where a backslash stays as it is.",
    });
  }
}

/** Stretches of plain text that every match holds, ASCII case aside. */
export function requiredTexts({ source, ignoreCase }: RegExp): string[] {
  const runs: string[][] = [[]];
  let depth = 0;
  for (const token of source.match(TOKEN) ?? []) {
    if (token === '|' && depth === 0) return [];
    if (token === '(') depth++;
    const plain = /^(?:\\([^\w\s])|([^\\^$.*+?()[\]{}|]))$/u.exec(token);
    if (plain && depth === 0 && (!ignoreCase || token.charCodeAt(token.length - 1) < 0x80)) {
      runs.at(-1)?.push(plain[1] ?? token);
      continue;
    }
    if (token === ')') depth--;
    if (/^[*?{]/.test(token)) runs.at(-1)?.pop();
    runs.push([]);
  }
  return runs.map((run) => run.join('')).filter((text) => text !== '');
}

export const regex: Matcher = (use) => {
  const operand = scalarOperand(use);
  if (!operand?.text) refuse(use, 'needs a regular expression', "!regex '^[a-z]+$', in quotes");
  const expression = compileRegex(operand.text, operand.location);
  return {
    source: `!regex ${/^[ -&(-~]*$/.test(operand.text) ? `'${operand.text}'` : quote(operand.text)}`,
    test(actual) {
      const text = textOf(actual);
      return text !== undefined && expression.test(text);
    },
    note: (actual) => (textOf(actual) === undefined ? wrongKind('text', actual) : undefined),
    isBlindTo(actual) {
      if (actual instanceof ExactNumber) return expression.test(actual.text);
      return isMap(actual) || isList(actual) || (isBytes(actual) && textOf(actual) === undefined);
    },
    addClues(place, clues) {
      for (const text of requiredTexts(expression)) clues.push({ kind: 'includes', place, text });
    },
  };
};
