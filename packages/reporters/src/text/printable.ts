// Controls but for the tab, marks that reorder or break a line, what XML forbids, and halves of surrogate pairs.
const UNPRINTABLE = /(?!\t)[\p{Cc}\p{Cs}\u2028-\u202e\u2066-\u2069\ufffe\uffff]/gu;
// eslint-disable-next-line no-control-regex
const COLOUR_CODE = /\x1b\[[\d;]*m/g;
const NAMED: Readonly<Record<string, string>> = { '\n': '\\n', '\r': '\\r' };

/** One line that neither a terminal nor an XML parser acts on: such characters are spelt out, as `\x1b`. */
export function printable(text: string): string {
  return text.replace(UNPRINTABLE, (character) => {
    const code = character.charCodeAt(0);
    return NAMED[character] ?? (code < 0x100 ? '\\x' : '\\u') + code.toString(16).padStart(2, '0');
  });
}

/** For what a program wrote, whose colours would only be noise once spelt out. */
export function withoutColours(text: string): string {
  return text.replace(COLOUR_CODE, '');
}

export function shorten(text: string, maxLength: number): string {
  if (text.length <= maxLength) return text;
  const kept = text.slice(0, maxLength).replace(/[\ud800-\udbff]$/, '');
  return `${kept}… (${text.length - kept.length} more characters)`;
}
