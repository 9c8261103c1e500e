import {
  CreekError,
  field,
  isBytes,
  messageOf,
  readValue,
  renderValue,
  stringifyJson,
} from '@creek-system-test/extension';
import { textShape, z, type Node } from '@creek-system-test/extension';
import { encodeParameters } from './url';

export const TOKEN = /^[!#$%&'*+.^_`|~\w-]+$/;
const FRAMING_HEADERS = ['content-length', 'transfer-encoding'];

export const outgoingFields = {
  headers: z.record(z.string(), field.data()).optional(),
  body: field.data().optional(),
};

/** What a request or a stub's answer carries. Header values are in Node's form: one character for each byte. */
export interface Outgoing {
  readonly headers: Record<string, string | string[]>;
  readonly body: Buffer;
}

function headerValues(name: string, node: Node): string[] {
  const refuse = (message: string): never => {
    throw new CreekError({ message, location: node.location });
  };
  if (!TOKEN.test(name)) refuse(`${renderValue(name)} cannot be the name of a header`);
  if (FRAMING_HEADERS.includes(name.toLowerCase())) refuse(`The header ${name} is set from the body: leave it out`);
  return (node.kind === 'list' ? node.items : [node]).flatMap((item) => {
    const text = readValue(item, textShape);
    if (typeof text !== 'string') return [];
    if (/[^\t -~\x80-\uffff]/.test(text)) {
      refuse(`The header ${name} cannot hold a line break or other control character: ${renderValue(text)}`);
    }
    return [Buffer.from(text).toString('latin1')];
  });
}

/** The bytes, and the content type that fits them. */
function encodeBody(node: Node, givenType: string | undefined): [Buffer, string] {
  if (node.kind === 'scalar') {
    if (isBytes(node.value)) return [Buffer.from(node.value), 'application/octet-stream'];
    return [Buffer.from(node.text), 'text/plain; charset=utf-8'];
  }
  if (givenType && /x-www-form-urlencoded/i.test(givenType)) return [Buffer.from(encodeParameters(node)), givenType];
  const value = readValue(node);
  try {
    return [Buffer.from(stringifyJson(value)), 'application/json'];
  } catch (error) {
    throw new CreekError({ message: messageOf(error), location: node.location });
  }
}

export function outgoingOf({ headers = {}, body }: { headers?: Record<string, Node>; body?: Node }): Outgoing {
  const values = new Map<string, string[]>();
  for (const [name, node] of Object.entries(headers)) {
    values.set(name.toLowerCase(), [...(values.get(name.toLowerCase()) ?? []), ...headerValues(name, node)]);
  }
  let bytes: Buffer = Buffer.alloc(0);
  if (body && (body.kind !== 'scalar' || body.value !== null)) {
    const [encoded, contentType] = encodeBody(body, values.get('content-type')?.[0]);
    if (!values.has('content-type')) values.set('content-type', [contentType]);
    values.set('content-length', [String(encoded.length)]);
    bytes = encoded;
  }
  const given = [...values].filter(([, texts]) => texts.length > 0);
  return {
    headers: Object.fromEntries(given.map(([name, texts]) => [name, texts.length > 1 ? texts : texts.join()])),
    body: bytes,
  };
}
