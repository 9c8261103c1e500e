const utf8 = new TextDecoder('utf-8', { fatal: true, ignoreBOM: true });

/** The same memory, not a copy. */
export function asBuffer(bytes: Uint8Array): Buffer {
  return Buffer.from(bytes.buffer, bytes.byteOffset, bytes.byteLength);
}

/** Refuses what is not UTF-8: replacing characters would make different bytes compare as equal. */
export function decodeUtf8(bytes: Uint8Array): string {
  try {
    return utf8.decode(bytes);
  } catch {
    throw new Error('the bytes are not valid UTF-8');
  }
}

/** The text of a file as an editor saved it: UTF-8, or what its byte order mark says. Undefined where it is no text. */
export function savedText(bytes: Uint8Array): string | undefined {
  const mark = asBuffer(bytes).toString('hex', 0, 2);
  const encoding = mark === 'fffe' ? 'utf-16le' : mark === 'feff' ? 'utf-16be' : 'utf-8';
  try {
    return new TextDecoder(encoding, { fatal: true }).decode(bytes);
  } catch {
    return undefined;
  }
}
