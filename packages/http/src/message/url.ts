import { CreekError, isBytes, readValue, renderValue, textShape } from '@creek-system-test/extension';
import type { Located, Node, Value, ValueMap } from '@creek-system-test/extension';

export type Template = Located<readonly { readonly text: string; readonly fromVariable: boolean }[]>;

const RESERVED = /[^\w.~-]+/g;
const NOT_IN_A_URL = /[^\w.~!$&'()*+,;=:@/?%-]+|%(?![\da-f]{2})/gi;

function percentEncode(text: string | Uint8Array): string {
  return Buffer.from(text).toString('hex').toUpperCase().replace(/../g, '%$&');
}

/** Servers resolve `.` and `..` even when they are encoded, so a variable cannot be allowed to make such a segment. */
function refuseDotSegments(target: string, variableStarts: readonly number[], { location }: Template): void {
  const [path = ''] = target.split('?');
  for (const { 0: segment, index } of path.matchAll(/(?<=\/)(?:\.|%2e){1,2}(?=\/|$)/gi)) {
    if (!variableStarts.some((start) => start >= index && start <= index + segment.length)) continue;
    throw new CreekError({
      message: `A variable makes "${segment}" a segment of the path ${renderValue(path)}, which would name another path`,
      location,
      hint: 'No URL can carry that value in its path: send it in the query or the body.',
    });
  }
}

/** The path and query of a request line. What variables put in is encoded, unless one variable is the whole path. */
export function targetOf(template: Template): string {
  const parts = template.value;
  const variableStarts: number[] = [];
  let target = '';
  for (const { text, fromVariable } of parts) {
    const isValue = fromVariable && parts.length > 1;
    if (isValue) variableStarts.push(target.length);
    target += text.replace(isValue ? RESERVED : NOT_IN_A_URL, (unsafe) => percentEncode(unsafe));
  }
  if (!target.startsWith('/')) {
    throw new CreekError({
      message: `A path must start with "/", but this is ${renderValue(parts.map(({ text }) => text).join(''))}`,
      location: template.location,
      hint: 'Leave out the scheme and the host: "service" and "port" say where a request goes.',
    });
  }
  refuseDotSegments(target, variableStarts, template);
  return target;
}

/** A query string or a form, from a map. A list repeats its name, and null leaves it out. */
export function encodeParameters(node: Node): string {
  if (node.kind !== 'map') {
    throw new CreekError({ message: 'Parameters must be a map of names and values', location: node.location });
  }
  const encode = (text: string): string => text.replace(RESERVED, (unsafe) => percentEncode(unsafe));
  const pairs = [...node.entries].flatMap(([name, entry]) =>
    (entry.kind === 'list' ? entry.items : [entry]).flatMap((item) => {
      if (item.kind === 'scalar' && isBytes(item.value)) return [`${encode(name)}=${percentEncode(item.value)}`];
      const text = readValue(item, textShape);
      return typeof text === 'string' ? [`${encode(name)}=${encode(text)}`] : [];
    }),
  );
  return pairs.join('&');
}

/** Text for a name that is there once, and a list for one that is repeated. */
export function groupByName(pairs: Iterable<readonly [string, string]>): ValueMap {
  const groups = new Map<string, string[]>();
  for (const [name, text] of pairs) groups.set(name, [...(groups.get(name) ?? []), text]);
  return new Map(
    Array.from(groups, ([name, texts]): [string, Value] => [name, texts.length > 1 ? texts : texts.join()]),
  );
}

/** The path is decoded, but for `%2F` and `%25`: `/a%2Fb` is not `/a/b`. */
export function parseTarget(target: string): { path: string; query: ValueMap } {
  const [, rawPath = '', rawQuery = ''] = /^([^?]*)\??(.*)$/s.exec(target) ?? [];
  const path = rawPath.replace(/(?:%[\da-f]{2})+/gi, (escapes) => {
    try {
      return decodeURIComponent(escapes).replace(/[%/]/g, (kept) => percentEncode(kept));
    } catch {
      return escapes.toUpperCase();
    }
  });
  return { path, query: groupByName(new URLSearchParams(rawQuery)) };
}
