import { printable } from './text/printable';

const ENTITIES: Readonly<Record<string, string>> = {
  '&': '&amp;',
  '<': '&lt;',
  '>': '&gt;',
  '"': '&quot;',
  '\t': '&#9;',
  '\n': '&#10;',
  '\r': '&#13;',
};

export type Attributes = Readonly<Record<string, string | number | undefined>>;

/** XML 1.0 has no way to write most control characters, so they are spelt out. */
function escape(text: string, special: RegExp): string {
  return text.replace(/[^\r\n]+/g, printable).replace(special, (character) => ENTITIES[character] ?? character);
}

function opening(name: string, attributes: Attributes): string {
  const written = Object.entries(attributes).map(([key, value]) =>
    value === undefined ? '' : ` ${key}="${escape(String(value), /[&<>"\t\r\n]/g)}"`,
  );
  return `<${name}${written.join('')}`;
}

export function textElement(name: string, attributes: Attributes, text: string): string {
  return opening(name, attributes) + (text === '' ? '/>' : `>${escape(text, /[&<>\r]/g)}</${name}>`);
}

/** `children` are elements, and `depth` is this one's. */
export function element(name: string, attributes: Attributes, children: readonly string[], depth: number): string {
  const margin = `\n${'  '.repeat(depth)}`;
  const content = children.map((child) => `${margin}  ${child}`).join('');
  return opening(name, attributes) + (children.length === 0 ? '/>' : `>${content}${margin}</${name}>`);
}
