import { execFileSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { readFileSync, readlinkSync } from 'node:fs';
import { hostname } from 'node:os';

/** The process that made something. Its start time tells it from a later process that was given the same id. */
export interface Owner {
  /** Equal for processes that can see each other's ids. */
  readonly machine: string;
  readonly pid: number;
  readonly started: string;
}

const UNKNOWN_START = '0';

export function shortHash(...parts: readonly unknown[]): string {
  return createHash('sha256').update(JSON.stringify(parts)).digest('hex').slice(0, 12);
}

function orUndefined<T>(read: () => T): T | undefined {
  try {
    return read();
  } catch {
    return undefined;
  }
}

/** Undefined where the system does not say. A process that has ended but was not yet collected gives `ended`. */
function startOf(pid: number): string | undefined {
  if (process.platform === 'win32') return undefined;
  return orUndefined(() => {
    if (process.platform === 'linux') {
      const stat = readFileSync(`/proc/${pid}/stat`, 'latin1');
      const fields = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
      return fields[0] === 'Z' ? 'ended' : fields[19];
    }
    const env = { LC_ALL: 'C', TZ: 'UTC' };
    return shortHash(execFileSync('/bin/ps', ['-o', 'lstart=', '-p', String(pid)], { env, stdio: 'pipe' }).toString());
  });
}

let self: Owner | undefined;

export function thisProcess(): Owner {
  return (self ??= {
    machine: shortHash(
      hostname(),
      orUndefined(() => readFileSync('/etc/machine-id', 'utf8')),
      orUndefined(() => readlinkSync('/proc/self/ns/pid')),
    ),
    pid: process.pid,
    started: startOf(process.pid) ?? UNKNOWN_START,
  });
}

/** True only on evidence: of a process on another machine, nothing is known. */
export function isDead({ machine, pid, started }: Owner): boolean {
  if (machine !== thisProcess().machine || !Number.isInteger(pid) || pid <= 0) return false;
  try {
    process.kill(pid, 0);
  } catch (error) {
    if ((error as NodeJS.ErrnoException).code === 'ESRCH') return true;
  }
  return started !== UNKNOWN_START && (startOf(pid) ?? started) !== started;
}
