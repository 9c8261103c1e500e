import { ExactNumber, type Node, type Scalar } from '@creek-system-test/model';
import { isMap, isSeq, LineCounter, parseDocument } from 'yaml';
import { compilePattern, readValue, type Pattern, type Shape } from '..';
import { cached } from '../collections';

function scalarOf(text: string, isPlain: boolean): Scalar {
  if (!isPlain) return text;
  if (['', '~', 'null'].includes(text)) return null;
  if (text === '.nan') return ExactNumber.of(NaN);
  return text === 'true' || text === 'false' ? text === 'true' : (ExactNumber.parse(text) ?? text);
}

/** Enough of the parser, which depends on this package, to write cases as users do. */
export function node(text: string): Node {
  const lineCounter = new LineCounter();
  const document = parseDocument(text, { lineCounter, schema: 'failsafe' });
  if (document.errors[0]) throw document.errors[0];
  const convert = (part: any): Node => {
    const { line, col: column } = lineCounter.linePos(part.range[0]);
    const base = { location: { file: 'test.yml', line, column }, tag: part.tag?.slice(1) };
    if (isSeq(part)) return { ...base, kind: 'list', items: part.items.map(convert) };
    if (isMap<any, any>(part)) {
      return { ...base, kind: 'map', entries: new Map(part.items.map((it) => [it.key.source, convert(it.value)])) };
    }
    if (base.tag === 'hex')
      return { ...base, tag: undefined, kind: 'scalar', value: Buffer.from(part.source, 'hex'), text: '' };
    return { ...base, kind: 'scalar', value: scalarOf(part.source, part.type === 'PLAIN'), text: part.source };
  };
  return convert(document.contents);
}

export const value = (text: string, shape?: Shape) => readValue(node(text), shape);
export const pattern = (text: string, shape?: Shape) => compilePattern(node(text), shape);

const compiled = new Map<string, Pattern>();
/** Like `pattern`, for a source that is used very often. */
export const patternOf = (text: string) => cached(compiled, text, () => pattern(text));
