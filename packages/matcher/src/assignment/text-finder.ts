const MOST_LENGTH = 64;

interface Branch {
  next?: Map<number, Branch>;
  holders?: number[];
}

/** Folds all that `(?i)` takes for an ASCII letter, the Kelvin sign and the long s included. */
function foldedCodeAt(text: string, index: number): number {
  const code = text.charCodeAt(index);
  if (code >= 0x41 && code <= 0x5a) return code + 0x20;
  return code === 0x212a ? 0x6b : code === 0x17f ? 0x73 : code;
}

/**
 * Finds which records hold each of many texts, in one pass over the records. It may find too many: neither ASCII case
 * nor the end of a long text counts.
 */
export class TextFinder {
  private readonly root: Branch = {};

  constructor(texts: readonly string[]) {
    for (const text of texts) this.branchOf(text).holders = [];
  }

  /** Call it for records in ascending order. */
  scan(text: string, record: number): void {
    for (let start = 0; start < text.length; start++) {
      let branch: Branch | undefined = this.root;
      for (let index = start; branch && index < text.length; index++) {
        branch = branch.next?.get(foldedCodeAt(text, index));
        if (branch?.holders && branch.holders.at(-1) !== record) branch.holders.push(record);
      }
    }
  }

  holdersOf(text: string): readonly number[] {
    return this.branchOf(text).holders ?? [];
  }

  private branchOf(text: string): Branch {
    let branch = this.root;
    for (let index = 0; index < Math.min(text.length, MOST_LENGTH); index++) {
      const next = (branch.next ??= new Map<number, Branch>());
      branch = next.get(foldedCodeAt(text, index)) ?? {};
      next.set(foldedCodeAt(text, index), branch);
    }
    return branch;
  }
}
