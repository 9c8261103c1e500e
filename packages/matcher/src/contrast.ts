import { isBytes, plural, type Difference, type Value } from '@creek-system-test/model';
import { kindOf, type Kind } from './equality';
import { quote, renderValue, SHORT_LENGTH } from './render';
import { bufferOf, characterStart, commonPrefixLength, countCodePoints, readableTextOf, textOf } from './text';

type Contrast = Pick<Difference, 'expected' | 'actual' | 'note'>;

const SHOWN_BEFORE = 30;
const SHOWN_AFTER = 50;
const SHOWN_BYTES = 32;

export const KIND_NAMES: Readonly<Record<Kind, string>> = {
  null: 'null',
  boolean: 'a boolean',
  string: 'text',
  number: 'a number',
  bytes: 'bytes',
  list: 'a list',
  map: 'a map',
};

function excerpt(start: number, end: number, length: number, render: (start: number, end: number) => string): string {
  return `${start > 0 ? '…' : ''}${render(start, end)}${end < length ? '…' : ''}`;
}

function codePointAt(text: string, index: number): string {
  const code = text.codePointAt(index);
  return code === undefined ? 'the end' : `U+${code.toString(16).toUpperCase().padStart(4, '0')}`;
}

function contrastTexts(expected: string, actual: string, render: (text: string) => string): Contrast {
  const common = commonPrefixLength(expected, actual);
  const at = Math.min(characterStart(expected, common), characterStart(actual, common));
  const isLong = Math.max(expected.length, actual.length) > SHORT_LENGTH / 2;
  const show = (text: string): string =>
    isLong
      ? excerpt(Math.max(0, at - SHOWN_BEFORE), at + SHOWN_AFTER, text.length, (start, end) =>
          render(text.slice(characterStart(text, start), characterStart(text, end))),
        )
      : render(text);
  const mayLookAlike = /[^!-~]/.test(expected.charAt(at) + actual.charAt(at));
  const notes = [`first difference at character ${countCodePoints(expected.slice(0, at)) + 1}`];
  if (mayLookAlike) notes.push(`expected ${codePointAt(expected, at)}, found ${codePointAt(actual, at)}`);
  if (isLong)
    notes.push(`expected ${plural(countCodePoints(expected), 'character')}, found ${countCodePoints(actual)}`);
  return {
    expected: show(expected),
    actual: show(actual),
    note: isLong || mayLookAlike ? notes.join('; ') : undefined,
  };
}

function contrastBytes(expected: Uint8Array, actual: Uint8Array): Contrast {
  const [expectedText, actualText] = [readableTextOf(expected), readableTextOf(actual)];
  if (expectedText !== undefined && actualText !== undefined) return contrastTexts(expectedText, actualText, quote);
  const at = commonPrefixLength(expected, actual);
  const from = Math.max(0, at - SHOWN_BYTES / 2);
  const show = (bytes: Uint8Array): string =>
    `!hex ${excerpt(from, from + SHOWN_BYTES, bytes.length, (start, end) => bufferOf(bytes).toString('hex', start, end) || '""')}`;
  return {
    expected: show(expected),
    actual: show(actual),
    note: `first difference at byte ${at + 1}; expected ${plural(expected.length, 'byte')}, found ${actual.length}`,
  };
}

/** Renders two unequal values so that what tells them apart can be seen, however long or alike they are. */
export function contrast(expected: Value, actual: Value): Contrast {
  if (typeof expected === 'string' && typeof actual === 'string') return contrastTexts(expected, actual, quote);
  if (isBytes(expected) && isBytes(actual)) return contrastBytes(expected, actual);
  const sides = { expected: renderValue(expected), actual: renderValue(actual) };
  const [expectedKind, actualKind] = [kindOf(expected), kindOf(actual)];
  if (expectedKind === actualKind) {
    return sides.expected === sides.actual ? contrastTexts(String(expected), String(actual), String) : sides;
  }
  const lookAlike = (textOf(expected) ?? sides.expected) === (textOf(actual) ?? sides.actual);
  const isStructure = [expectedKind, actualKind].some((kind) => kind === 'list' || kind === 'map');
  if (!lookAlike && !isStructure) return sides;
  return { ...sides, note: `expected ${KIND_NAMES[expectedKind]}, found ${KIND_NAMES[actualKind]}` };
}
