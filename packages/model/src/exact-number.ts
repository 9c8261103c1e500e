const DECIMAL = /^([+-]?)(\d*)(?:\.(\d*))?(?:[eE]([+-]?\d{1,15}))?$/;
const JSON_NUMBER = /^-?(?:0|[1-9]\d*)(?:\.\d+)?(?:[eE][+-]?\d{1,15})?$/;
const NOT_FINITE = new Set(['NaN', 'Infinity', '-Infinity']);
const MOST_INTEGER_DIGITS = 10_000;

/** The value is `digits` × 10^`exponent`. `digits` has no zero at either end, and is empty for zero. */
export interface DecimalParts {
  readonly negative: boolean;
  readonly digits: string;
  readonly exponent: number;
}

/** A number that keeps every digit it was written with. `1`, `1.0` and `1e0` are equal, but each prints as written. */
export class ExactNumber {
  /** `text` is a JSON number, `NaN`, `Infinity` or `-Infinity`. */
  private constructor(readonly text: string) {}

  /** Reads decimal notation, also with a plus sign, leading zeros or a bare point. */
  static parse(text: string): ExactNumber | undefined {
    if (JSON_NUMBER.test(text) || NOT_FINITE.has(text)) return new ExactNumber(text);
    const [, sign, whole = '', fraction = '', exponent] = DECIMAL.exec(text) ?? [];
    if (whole === '' && fraction === '') return undefined;
    const start = (sign === '-' ? '-' : '') + (whole.replace(/^0+/, '') || '0');
    return new ExactNumber(start + (fraction ? `.${fraction}` : '') + (exponent ? `e${exponent}` : ''));
  }

  static of(value: number | bigint): ExactNumber {
    return new ExactNumber(String(value));
  }

  get isFinite(): boolean {
    return !NOT_FINITE.has(this.text);
  }

  /** The same text for equal numbers, and only for them. */
  get canonical(): string {
    if (!this.isFinite) return this.text;
    const { negative, digits, exponent } = this.parts();
    return digits === '' ? '0' : `${negative ? '-' : ''}${digits}e${exponent}`;
  }

  /** For finite numbers. */
  parts(): DecimalParts {
    const [, sign, whole = '', fraction = '', exponent = '0'] = DECIMAL.exec(this.text) ?? [];
    const all = (whole + fraction).replace(/^0+/, '');
    let end = all.length;
    while (all[end - 1] === '0') end--;
    if (end === 0) return { negative: false, digits: '', exponent: 0 };
    return {
      negative: sign === '-',
      digits: all.slice(0, end),
      exponent: Number(exponent) - fraction.length + all.length - end,
    };
  }

  equals(other: ExactNumber): boolean {
    return this.text === other.text || this.canonical === other.canonical;
  }

  /** Negative, zero or positive; NaN when either is NaN. */
  compare(other: ExactNumber): number {
    if (!this.isFinite || !other.isFinite) {
      const [left, right] = [this.isFinite ? 0 : this.toNumber(), other.isFinite ? 0 : other.toNumber()];
      return left === right ? 0 : Math.sign(left - right);
    }
    const [left, right] = [this.parts(), other.parts()];
    const signOf = ({ negative, digits }: DecimalParts): number => (digits === '' ? 0 : negative ? -1 : 1);
    if (signOf(left) !== signOf(right)) return Math.sign(signOf(left) - signOf(right));
    const magnitude = left.digits.length + left.exponent - (right.digits.length + right.exponent);
    if (magnitude === 0 && left.digits === right.digits) return 0;
    return signOf(left) * (Math.sign(magnitude) || (left.digits < right.digits ? -1 : 1));
  }

  /** Undefined unless the number is whole, and short enough to write out. */
  toBigInt(): bigint | undefined {
    if (/^-?\d+$/.test(this.text)) return BigInt(this.text);
    if (!this.isFinite) return undefined;
    const { negative, digits, exponent } = this.parts();
    if (exponent < 0 || exponent > MOST_INTEGER_DIGITS) return undefined;
    return BigInt(`${negative ? '-' : ''}${digits || '0'}${'0'.repeat(exponent)}`);
  }

  /** The nearest double. */
  toNumber(): number {
    return Number(this.text);
  }

  toString(): string {
    return this.text;
  }
}
