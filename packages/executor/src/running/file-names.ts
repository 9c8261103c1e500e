const MOST_CHARACTERS = 120;
const WINDOWS_DEVICE = /^(con|prn|aux|nul|com\d|lpt\d)(\.|$)/i;

/** Creek's rule for file names, which also keeps clear of `..`, of Windows's devices and of length limits. */
export function safeFileName(name: string): string {
  const safe = name
    .replace(/[^\w.-]/gu, '_')
    .slice(0, MOST_CHARACTERS)
    .replace(/^\.|\.$/g, '_');
  return safe === '' || WINDOWS_DEVICE.test(safe) ? `_${safe}` : safe;
}

/** A file name for each name, all different even on a file system that ignores case. */
export function uniqueFileNames(names: readonly string[]): string[] {
  const taken = new Set<string>();
  return names.map((name) => {
    const base = safeFileName(name);
    let candidate = base;
    for (let count = 2; taken.has(candidate.toLowerCase()); count++) candidate = `${base}-${count}`;
    taken.add(candidate.toLowerCase());
    return candidate;
  });
}
