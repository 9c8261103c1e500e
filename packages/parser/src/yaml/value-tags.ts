import { CreekError, ExactNumber, type Location, type Scalar, type ScalarNode } from '@creek-system-test/model';
import { quote, textNode } from '../nodes';
import { readBytes, resolvePath } from '../text/read-file';
import { readPlainScalar } from './plain-scalar';

/** `files` collects the data files that were read. */
type TagReader = (text: string, location: Location, files: Set<string>) => ScalarNode;

function bytesNode(value: Uint8Array, location: Location): ScalarNode {
  return { kind: 'scalar', value, text: '', location };
}

const readHex: TagReader = (text, location) => {
  const digits = text.replace(/\s/g, '').replace(/^0x/, '');
  if (digits.length % 2 === 0 && !/[^\da-f]/i.test(digits)) return bytesNode(Buffer.from(digits, 'hex'), location);
  const hint = 'Write two digits from 0-9 and a-f for each byte, such as !hex 00ff.';
  throw new CreekError({ message: `${quote(text)} is not hexadecimal`, location, hint });
};

const readBase64: TagReader = (text, location) => {
  const digits = text.replace(/\s/g, '').replace(/={1,2}$/, '');
  if (digits.length % 4 !== 1 && !/[^A-Za-z\d+/]/.test(digits))
    return bytesNode(Buffer.from(digits, 'base64'), location);
  throw new CreekError({ message: `${quote(text)} is not base64`, location, hint: 'For hexadecimal, use !hex.' });
};

const readFile: TagReader = (text, location, files) => {
  if (text === '') throw new CreekError({ message: '!file needs a path', location, hint: 'Write !file photo.png.' });
  const file = resolvePath(text, location);
  files.add(file);
  return bytesNode(readBytes(file, location), location);
};

function typed(what: string, fits: (value: Scalar) => boolean): TagReader {
  return (text, location) => {
    const value = readPlainScalar(text);
    if (!fits(value)) throw new CreekError({ message: `${quote(text)} is not ${what}, as its tag says`, location });
    return { kind: 'scalar', value, text, location };
  };
}

/** The tags that stand for a value known as soon as the file is read, each without its first `!`. */
export const VALUE_TAGS: ReadonlyMap<string, TagReader> = new Map([
  ['hex', readHex],
  ['file', readFile],
  ['!binary', readBase64],
  ['!str', textNode],
  ['!int', typed('a whole number', (value) => value instanceof ExactNumber && value.toBigInt() !== undefined)],
  ['!float', typed('a number', (value) => value instanceof ExactNumber)],
  ['!bool', typed('true or false', (value) => typeof value === 'boolean')],
  ['!null', typed('null', (value) => value === null)],
]);

export const VARIABLE_TAGS: readonly string[] = ['var', 'template'];

/** The library's name for a tag, as a node has it. Java writes `!<type>`, which comes with no `!`. */
export function tagName(tag: string | undefined): string | undefined {
  if (tag === '!') return '!str';
  return tag?.replace(/^!/, '').replace(/^tag:yaml\.org,2002:/, '!');
}
