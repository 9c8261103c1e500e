import { ExactNumber } from './exact-number';
import { isBytes, isList, isMap, type Value } from './value';

const MOST_DEPTH = 1000;
const NUMBER = /-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d+)?/y;
const WORDS = [
  ['true', true],
  ['false', false],
  ['null', null],
] as const;

export class JsonSyntaxError extends SyntaxError {
  constructor(
    readonly reason: string,
    /** Index into the text. */
    readonly position: number,
  ) {
    super(`${reason} at character ${position + 1}`);
  }
}

/** JSON.parse loses digits, reorders keys that look like numbers and hides repeated keys; this does none of those. */
class JsonReader {
  private at = 0;

  constructor(private readonly text: string) {}

  document(): Value {
    const value = this.value(0);
    if (this.peek() !== undefined) this.unexpected('the end');
    return value;
  }

  private value(depth: number): Value {
    if (depth > MOST_DEPTH) throw new JsonSyntaxError(`nested more than ${MOST_DEPTH} deep`, this.at);
    const first = this.peek();
    if (first === '"') return this.string();
    if (first === '{') return this.object(depth + 1);
    if (first === '[') return this.array(depth + 1);
    NUMBER.lastIndex = this.at;
    if (NUMBER.test(this.text)) {
      const number = ExactNumber.parse(this.text.slice(this.at, NUMBER.lastIndex));
      if (!number) throw new JsonSyntaxError('the exponent is too large', this.at);
      this.at = NUMBER.lastIndex;
      return number;
    }
    const [word, value] = WORDS.find(([name]) => this.text.startsWith(name, this.at)) ?? this.unexpected('a value');
    this.at += word.length;
    return value;
  }

  private object(depth: number): Value {
    const entries = new Map<string, Value>();
    this.at++;
    if (this.take('}')) return entries;
    do {
      if (this.peek() !== '"') this.unexpected('a name in double quotes');
      const start = this.at;
      const key = this.string();
      if (entries.has(key)) throw new JsonSyntaxError(`the name ${JSON.stringify(key)} is repeated`, start);
      if (!this.take(':')) this.unexpected('":"');
      entries.set(key, this.value(depth));
    } while (this.take(','));
    return this.take('}') ? entries : this.unexpected('"," or "}"');
  }

  private array(depth: number): Value {
    const items: Value[] = [];
    this.at++;
    if (this.take(']')) return items;
    do items.push(this.value(depth));
    while (this.take(','));
    return this.take(']') ? items : this.unexpected('"," or "]"');
  }

  private string(): string {
    const start = this.at;
    let escaped = false;
    for (let index = start + 1; index < this.text.length; index++) {
      const code = this.text.charCodeAt(index);
      if (code === 0x22) {
        this.at = index + 1;
        return escaped ? this.unescape(start) : this.text.slice(start + 1, index);
      }
      if (code < 0x20) throw new JsonSyntaxError('a control character in a string', index);
      if (code === 0x5c) {
        escaped = true;
        index++;
      }
    }
    throw new JsonSyntaxError('a string is never closed', start);
  }

  private unescape(start: number): string {
    try {
      return JSON.parse(this.text.slice(start, this.at)) as string;
    } catch {
      throw new JsonSyntaxError('a bad escape in a string', start);
    }
  }

  /** Passes over white space, and gives the next character. */
  private peek(): string | undefined {
    for (;;) {
      const next = this.text[this.at];
      if (next !== ' ' && next !== '\n' && next !== '\r' && next !== '\t') return next;
      this.at++;
    }
  }

  private take(character: string): boolean {
    if (this.peek() !== character) return false;
    this.at++;
    return true;
  }

  private unexpected(wanted: string): never {
    const found = this.text[this.at];
    throw new JsonSyntaxError(`expected ${wanted} but found ${found ? JSON.stringify(found) : 'the end'}`, this.at);
  }
}

export function parseJson(text: string): Value {
  return new JsonReader(text).document();
}

/** Compact JSON, with fields in their order and numbers as written. Bytes become base64 text, as in Jackson. */
export function stringifyJson(value: Value): string {
  if (value instanceof ExactNumber) {
    if (!value.isFinite) throw new TypeError(`JSON cannot hold ${value.text}`);
    return value.text;
  }
  if (isList(value)) return `[${value.map(stringifyJson).join(',')}]`;
  if (isMap(value)) {
    let fields = '';
    for (const [key, item] of value) fields += `${fields && ','}${JSON.stringify(key)}:${stringifyJson(item)}`;
    return `{${fields}}`;
  }
  return JSON.stringify(isBytes(value) ? Buffer.from(value).toString('base64') : value);
}
