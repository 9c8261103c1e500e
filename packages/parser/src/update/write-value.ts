import { ExactNumber, isBytes, isList, isMap, type Scalar, type Value } from '@creek-system-test/model';
import { readPlainScalar } from '../yaml/plain-scalar';

/** How the value that is replaced was written, or its neighbours are. */
export interface Style {
  readonly quote?: '"' | "'";
  readonly base64?: boolean;
  /** `{ a: 1 }` rather than `{a: 1}`. */
  readonly padsBraces?: boolean;
  /** Text of several lines may be a `|` block. */
  readonly blockText?: boolean;
}

/** A value in block style: what follows its `:` or `-` on the same line, and the lines below, indented from there. */
export interface Block {
  readonly head: string;
  readonly body: readonly string[];
}

const INDENT = '  ';
const HARMLESS = /^[\p{L}\p{N}_/](?:[\p{L}\p{N}_ ./@+()=-]|:(?=[\w/]))*(?<! )$/u;
/** Outside brackets, commas and the like end nothing. */
const HARMLESS_IN_A_BLOCK = /^[\p{L}\p{N}_/](?:(?!: | #).)*(?<![ :])$/u;
/** Text to us, but booleans and numbers to readers of YAML 1.1. */
const NOT_TEXT_IN_YAML_1_1 = /^(?:yes|no|on|off|[\d_:.,]+)$/i;
const UNPRINTABLE = /(?! )[\p{Cc}\p{Cf}\p{Cs}\p{Z}\uFFFE\uFFFF]/gu;
const NOT_FINITE: Readonly<Record<string, string>> = { NaN: '.nan', Infinity: '.inf', '-Infinity': '-.inf' };

function isPrintable(text: string): boolean {
  return text.search(UNPRINTABLE) < 0;
}

function readsAsText(plain: string): boolean {
  return !NOT_TEXT_IN_YAML_1_1.test(plain) && readPlainScalar(plain) === plain;
}

function writeText(text: string, quote: Style['quote']): string {
  if (!quote && HARMLESS.test(text) && readsAsText(text)) return text;
  if (quote === "'" && isPrintable(text)) return `'${text.replaceAll("'", "''")}'`;
  return JSON.stringify(text).replace(UNPRINTABLE, (character) => {
    const code = (character.codePointAt(0) ?? 0).toString(16);
    return code.length > 4 ? `\\U${code.padStart(8, '0')}` : `\\u${code.padStart(4, '0')}`;
  });
}

export function writeName(name: string): string {
  return writeText(name, undefined);
}

function writeScalar(value: Scalar, { quote, base64 }: Style): string {
  if (typeof value === 'string') return writeText(value, quote);
  if (value instanceof ExactNumber) return NOT_FINITE[value.text] ?? value.text;
  if (!isBytes(value)) return String(value);
  return `${base64 ? '!!binary' : '!hex'} ${Buffer.from(value).toString(base64 ? 'base64' : 'hex') || '""'}`;
}

/** On one line, and good anywhere. */
export function writeInline(value: Value, style: Style): string {
  if (isList(value)) return `[${value.map((item) => writeInline(item, style)).join(', ')}]`;
  if (!isMap(value)) return writeScalar(value, style);
  const fields = [...value].map(([name, item]) => `${writeName(name)}: ${writeInline(item, style)}`).join(', ');
  return style.padsBraces && fields ? `{ ${fields} }` : `{${fields}}`;
}

export function indented(lines: readonly string[], indent = INDENT): string[] {
  return lines.map((line) => line && indent + line);
}

function textBlock(text: string): Block | undefined {
  const lines = text.replace(/\n$/, '').split('\n');
  const fits = lines.length > 1 && /^\S/.test(text) && lines.at(-1) !== '';
  if (!fits || !lines.every((line) => isPrintable(line) && !line.endsWith(' '))) return undefined;
  return { head: text.endsWith('\n') ? '|' : '|-', body: indented(lines) };
}

function collectionLines(value: Value, style: Style): string[] {
  if (isList(value)) return value.flatMap((item) => entryLines('-', writeItem(item, style)));
  return isMap(value)
    ? [...value].flatMap(([name, item]) => entryLines(`${writeName(name)}:`, writeField(item, style)))
    : [];
}

/** The value of a block map's field. */
export function writeField(value: Value, style: Style): Block {
  const lines = collectionLines(value, style);
  if (lines.length > 0) return { head: '', body: indented(lines) };
  const text = typeof value === 'string' && !style.quote ? value : '';
  if (isPrintable(text) && HARMLESS_IN_A_BLOCK.test(text) && readsAsText(text)) return { head: text, body: [] };
  const block = style.blockText ? textBlock(text) : undefined;
  return block ?? { head: writeInline(value, style), body: [] };
}

/** The value of a block list's item. A map or list starts on the line of the dash. */
export function writeItem(value: Value, style: Style): Block {
  const block = writeField(value, style);
  const [first = '', ...body] = block.body;
  return block.head === '' ? { head: first.slice(INDENT.length), body } : block;
}

export function entryLines(indicator: string, { head, body }: Block): string[] {
  return [head === '' ? indicator : `${indicator} ${head}`, ...body];
}
