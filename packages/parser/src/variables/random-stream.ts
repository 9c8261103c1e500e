import { createHash } from 'node:crypto';

/** Random values that follow from `key` alone, the same on every platform. */
export class RandomStream {
  private count = 0;

  constructor(private readonly key: readonly string[]) {}

  private next(): Buffer {
    return createHash('sha256')
      .update(JSON.stringify([...this.key, this.count++]))
      .digest();
  }

  /** In [0, 1). */
  fraction(): number {
    return this.next().readUIntBE(0, 6) / 2 ** 48;
  }

  /** Both ends included. */
  integer(lowest: bigint, highest: bigint): bigint {
    return lowest + (BigInt(`0x${this.next().toString('hex')}`) % (highest - lowest + 1n));
  }

  /** Version 4. */
  uuid(): string {
    const bytes = this.next();
    bytes.writeUInt8((bytes.readUInt8(6) & 0x0f) | 0x40, 6);
    bytes.writeUInt8((bytes.readUInt8(8) & 0x3f) | 0x80, 8);
    return bytes.toString('hex', 0, 16).replace(/^(.{8})(.{4})(.{4})(.{4})/, '$1-$2-$3-$4-');
  }
}
