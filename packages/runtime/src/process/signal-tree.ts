/**
 * Signals the process groups of these leaders, and the groups that their descendants have made for themselves. Returns
 * them all, as a later call may no longer find a group whose parent has ended. Signal 0 only finds them.
 *
 * The watchdog runs this function's text, so it may use nothing from outside itself.
 */
export function signalTree(leaders: readonly number[], signal: 'SIGTERM' | 'SIGKILL' | 0): number[] {
  const { spawnSync } = process.getBuiltinModule('node:child_process');
  const { readdirSync, readFileSync } = process.getBuiltinModule('node:fs');
  if (process.platform === 'win32') {
    const ids = leaders.flatMap((pid) => ['/pid', String(pid)]);
    if (signal !== 0) spawnSync('taskkill', [...ids, '/T', '/F'], { windowsHide: true });
    return [...leaders];
  }

  /** Each row is a process's id, its parent's and its group's. */
  let table: number[][] = [];
  if (process.platform === 'linux') {
    for (const name of readdirSync('/proc').filter((entry) => /^\d+$/.test(entry))) {
      try {
        const stat = readFileSync(`/proc/${name}/stat`, 'latin1');
        const [, parent, group] = stat.slice(stat.lastIndexOf(')') + 2).split(' ');
        table.push([name, parent, group].map(Number));
      } catch {
        // It ended meanwhile.
      }
    }
  } else {
    const listing = spawnSync('/bin/ps', ['-A', '-o', 'pid=,ppid=,pgid='], { encoding: 'utf8' }).stdout ?? '';
    table = listing.split('\n').map((line) => line.trim().split(/\s+/).map(Number));
  }

  const groups = new Set(leaders);
  const members = new Set<number>();
  for (let known = -1; known !== members.size;) {
    known = members.size;
    for (const [pid = 0, parent = 0, group = 0] of table) {
      if (group <= 1 || !(groups.has(group) || members.has(parent))) continue;
      members.add(pid);
      groups.add(group);
    }
  }
  for (const group of groups) {
    try {
      process.kill(-group, signal);
    } catch {
      groups.delete(group);
    }
  }
  return [...groups];
}
