const MOST_LENGTH = 64;

interface Branch {
  next?: Map<number, Branch>;
  holders?: number[];
}

/** Finds which records hold each of many texts, in one pass over the records. Only the start of a long text counts. */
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
        branch = branch.next?.get(text.charCodeAt(index));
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
      branch = next.get(text.charCodeAt(index)) ?? {};
      next.set(text.charCodeAt(index), branch);
    }
    return branch;
  }
}
