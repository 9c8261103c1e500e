import { createHash } from 'node:crypto';
import { readFileSync, statSync } from 'node:fs';

const SOURCE_FILE =
  /(\.([cm]?[jt]sx?|py|java|kt|scala|class|jar|go|rs|rb|php|cs|c|cpp|h|sh|sql|proto|avsc|ya?ml|toml|properties)|Dockerfile|package\.json)$/i;

/** Tells a user's edits from what services write beside their code, which would start one run after another. */
export class OwnWrites {
  private lastRunEndedAt = 0;
  private readonly digests = new Map<string, string>();

  runEnded(): void {
    this.lastRunEndedAt = Date.now();
  }

  /** `isNeeded`: a suite is known to read this very file. */
  isEdit(file: string, isNeeded: boolean): boolean {
    const matters = isNeeded || SOURCE_FILE.test(file);
    try {
      if (statSync(file).ctimeMs > this.lastRunEndedAt) {
        this.digests.delete(file);
        return true;
      }
      if (!matters) return false;
      // A service that compiles itself when it starts writes the same each time.
      const digest = createHash('sha256').update(readFileSync(file)).digest('hex');
      const isNew = this.digests.get(file) !== digest;
      this.digests.set(file, digest);
      return isNew;
    } catch {
      this.digests.delete(file);
      return matters;
    }
  }
}
