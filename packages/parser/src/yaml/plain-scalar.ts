import { ExactNumber, type Scalar } from '@creek-system-test/model';

const WORDS = new Map<string, Scalar>([
  ...['', '~', 'null', 'Null', 'NULL'].map((word) => [word, null] as const),
  ...['true', 'True', 'TRUE'].map((word) => [word, true] as const),
  ...['false', 'False', 'FALSE'].map((word) => [word, false] as const),
  ...['.nan', '.NaN', '.NAN'].map((word) => [word, ExactNumber.of(NaN)] as const),
  ...['.inf', '.Inf', '.INF'].flatMap((word) => [
    [word, ExactNumber.of(Infinity)] as const,
    [`+${word}`, ExactNumber.of(Infinity)] as const,
    [`-${word}`, ExactNumber.of(-Infinity)] as const,
  ]),
]);
const LONGEST_WORD = 5;
const DECIMAL = /^[-+]?(?:\.\d+|\d+(?:\.\d*)?)(?:[eE][-+]?\d+)?$/;
const HEX_OR_OCTAL = /^0(?:x[\da-fA-F]+|o[0-7]+)$/;

/** What YAML 1.2's core schema makes of unquoted text, with numbers kept exact. */
export function readPlainScalar(text: string): Scalar {
  const word = text.length <= LONGEST_WORD ? WORDS.get(text) : undefined;
  if (word !== undefined) return word;
  if (DECIMAL.test(text)) return ExactNumber.parse(text) ?? text;
  return HEX_OR_OCTAL.test(text) ? ExactNumber.of(BigInt(text)) : text;
}
