import { isList, isMap as isMapValue, type Value } from '@creek-system-test/model';
import { isCollection, isMap, isScalar } from 'yaml';
import type { Addition, EditPlan } from './edit-plan';
import { isBlockCollection, isBlockText, type Layout, type Span } from './layout';
import { entryLines, indented, writeField, writeInline, writeItem, writeName, type Style } from './write-value';

const COMMENT = /(?<=^|\s)#.*/g;
const LAST_LINE = /(?:\r\n?|\n)[^\r\n]*$/;

function isFlowCollection(span: Span | undefined): boolean {
  return span !== undefined && isCollection(span.source) && !isBlockCollection(span);
}

function valueOfAdditions(span: Span, additions: readonly Addition[]): Value {
  return isMap(span.source)
    ? new Map(additions.map(({ name = '', value }) => [name, value]))
    : additions.map(({ value }) => value);
}

/** Makes a plan's changes to the text. All that they do not touch is copied as it stands. */
export class Rewriter {
  private readonly text: string;
  private readonly lineBreak: string;

  constructor(
    private readonly layout: Layout,
    private readonly plan: EditPlan,
    private readonly blockText: boolean,
  ) {
    this.text = layout.text;
    this.lineBreak = /\r\n?|\n/.exec(this.text)?.[0] ?? '\n';
  }

  rewrite(root: Span): string {
    return this.changed(root, 0, this.text.length);
  }

  /** The text from `from` to `to`, which holds the value, with the changes inside the value made. */
  private changed(span: Span, from: number, to: number): string {
    if (!this.plan.touched.has(span)) return this.text.slice(from, to);
    const [start, end, text] = isBlockCollection(span)
      ? [span.children[0]?.entryStart, this.layout.lineEnd(span.end), this.blockEntries(span)]
      : [span.source.range[0], span.end, this.flowEntries(span)];
    return this.text.slice(from, start) + text + this.text.slice(end, to);
  }

  private styleOf(span: Span | undefined): Style {
    const type = span && isScalar(span.source) && span.tag === undefined ? span.source.type : undefined;
    return {
      quote: type === 'QUOTE_DOUBLE' ? '"' : type === 'QUOTE_SINGLE' ? "'" : undefined,
      base64: span?.tag === '!binary',
      padsBraces: span === undefined || !/^\{\S/.test(this.text.slice(span.source.range[0], span.source.range[0] + 2)),
      blockText: this.blockText,
    };
  }

  private joinLines([first = '', ...rest]: readonly string[], column: number): string {
    return [first, ...indented(rest, ' '.repeat(column))].join(this.lineBreak);
  }

  private additionsByIndex(span: Span): Map<number, Addition[]> {
    const groups = new Map<number, Addition[]>();
    for (const addition of this.plan.added.get(span) ?? []) {
      const group = groups.get(addition.index) ?? [];
      group.push(addition);
      groups.set(addition.index, group);
    }
    return groups;
  }

  /** A block collection's entries, from the start of the first to the end of the last one's line. */
  private blockEntries(span: Span): string {
    const { children } = span;
    const column = this.layout.columnOf(children[0]?.entryStart ?? span.start);
    const newLine = this.lineBreak + ' '.repeat(column);
    const additions = this.additionsByIndex(span);
    let result = '';
    for (let index = 0; index <= children.length; index++) {
      const [previous, child] = [children[index - 1], children[index]];
      for (const addition of additions.get(index) ?? []) {
        result += newLine + this.joinLines(this.addedLines(addition, previous ?? child), column);
      }
      if (!child) break;
      const gap = previous ? this.text.slice(this.layout.lineEnd(previous.end), child.entryStart) : newLine;
      if (!this.plan.removed.has(child)) result += gap + this.blockEntry(child, column);
      else if (gap.includes('#')) result += gap.replace(LAST_LINE, '');
    }
    return result.trimStart();
  }

  private addedLines({ name, value }: Addition, neighbour: Span | undefined): string[] {
    const style = this.styleOf(neighbour);
    if (name !== undefined) return entryLines(`${writeName(name)}:`, writeField(value, style));
    return isFlowCollection(neighbour) ? [`- ${writeInline(value, style)}`] : entryLines('-', writeItem(value, style));
  }

  private blockEntry(span: Span, column: number): string {
    const end = this.layout.lineEnd(span.end);
    const replacement = this.plan.replaced.get(span);
    if (replacement !== undefined) return this.replacedEntry(span, replacement, column, '');
    const isEmptied = this.plan.touched.has(span) && span.children.every((child) => this.plan.removed.has(child));
    const additions = this.plan.added.get(span) ?? [];
    // A block cannot be empty, and `[]` says nothing about style, so these are written afresh.
    if (isEmptied && (isBlockCollection(span) ? additions.length === 0 : span.children.length === 0)) {
      const properties = this.text.slice(span.start, span.source.range[0]).replace(COMMENT, '').trim();
      const comments = isBlockCollection(span) ? this.blockEntries(span) : '';
      const entry = this.replacedEntry(span, valueOfAdditions(span, additions), column, properties);
      return comments ? entry + this.lineBreak + ' '.repeat(column) + comments : entry;
    }
    return this.changed(span, span.entryStart, end);
  }

  /** `properties` are the tag and anchor that the new value keeps. */
  private replacedEntry(span: Span, value: Value, column: number, properties: string): string {
    const { text, layout } = this;
    const style = this.styleOf(span);
    const staysFlow = isFlowCollection(span) && span.children.length > 0;
    const write = span.parent && isMap(span.parent.source) ? writeField : writeItem;
    const { head, body } = staysFlow
      ? { head: writeInline(value, style), body: [] }
      : (properties ? writeField : write)(value, style);

    const [lead, rest] = [text.slice(span.entryStart, span.start), text.slice(span.end, layout.lineEnd(span.end))];
    const isBlock = isBlockCollection(span) || isBlockText(span);
    const isCollectionValue = isList(value) || isMapValue(value);
    if (!isBlock && body.length === 0 && !properties && (staysFlow || !isCollectionValue) && span.end > span.start) {
      return lead + head + rest;
    }
    const before = text.slice(
      span.indicatorEnd,
      isBlockText(span) ? layout.lineEnd(span.source.range[0]) : span.source.range[0],
    );
    const [comment = '', ...comments] = [
      ...(before.match(COMMENT) ?? []),
      ...((isBlock ? null : rest.match(COMMENT)) ?? []),
    ];
    const first = [text.slice(span.entryStart, span.indicatorEnd), properties, head, comment].filter(Boolean).join(' ');
    return this.joinLines([first, ...body, ...comments], column);
  }

  /** A flow collection, from bracket to bracket. */
  private flowEntries(span: Span): string {
    const { children } = span;
    const [first, last] = [children[0], children.at(-1)];
    const [open, close] = [span.source.range[0], span.end - 1];
    const opening = this.text.slice(open, first?.entryStart ?? open + 1);
    const isTall = first !== undefined && /[\r\n]/.test(opening);
    const comma = isTall ? `,${this.lineBreak}${' '.repeat(this.layout.columnOf(first.entryStart))}` : ', ';
    const additions = this.additionsByIndex(span);

    let [result, separator] = ['', ''];
    const append = (entry: string, next = comma): void => {
      result += separator + entry;
      separator = next;
    };
    for (let index = 0; index <= children.length; index++) {
      const [child, next] = [children[index], children[index + 1]];
      for (const { name, value } of additions.get(index) ?? []) {
        append((name === undefined ? '' : `${writeName(name)}: `) + writeInline(value, this.styleOf(child ?? last)));
      }
      if (child && !this.plan.removed.has(child))
        append(this.flowEntry(child), next && this.text.slice(child.end, next.entryStart));
    }
    if (separator.includes('#')) return opening + result + separator + this.text.charAt(close);
    if (result === '') return (opening.includes('#') ? opening : opening.trim()) + this.text.charAt(close);
    return opening + result + this.text.slice(last?.end ?? open + 1, span.end);
  }

  private flowEntry(span: Span): string {
    const value = this.plan.replaced.get(span);
    if (value === undefined) return this.changed(span, span.entryStart, span.end);
    const lead = this.text.slice(span.entryStart, span.start);
    return `${lead}${lead.endsWith(':') ? ' ' : ''}${writeInline(value, this.styleOf(span))}`;
  }
}
