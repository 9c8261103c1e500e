import { createHash } from 'node:crypto';
import { readdir, stat } from 'node:fs/promises';
import path from 'node:path';
import { cacheFolder } from '@creek-system-test/extension';
import { findJava } from './java';
import { ensureKafkaJars, type JarRequest } from './kafka-jars';

/** A JVM and the jars that it runs. */
export interface Installation {
  readonly java: string;
  readonly classPath: string;
  /** Where to keep what is derived from just this JVM and these jars. */
  readonly derivedFolder: string;
}

/** For a short life with little to do. Without performance data a killed JVM leaves nothing in the system's folders. */
export const JVM_OPTIONS = ['-Xms256m', '-Xmx1g', '-XX:+UseSerialGC', '-XX:TieredStopAtLevel=1', '-XX:-UsePerfData'];

export async function prepareInstallation(request: JarRequest): Promise<Installation> {
  const java = await findJava(request.env, request.signal);
  const folder = await ensureKafkaJars(request);
  // Sorted, since a class archive holds for one order only.
  const jars = (await readdir(folder))
    .filter((name) => name.endsWith('.jar'))
    .sort()
    .map((name) => path.join(folder, name));
  const hash = createHash('sha256').update(java.identity).update(JVM_OPTIONS.join());
  for (const [index, { size, mtimeMs }] of (await Promise.all(jars.map((jar) => stat(jar)))).entries()) {
    hash.update(`\n${jars[index]} ${size} ${mtimeMs}`);
  }
  return {
    java: java.file,
    classPath: jars.join(path.delimiter),
    derivedFolder: path.join(cacheFolder(request.env), 'kafka-derived', hash.digest('hex').slice(0, 16)),
  };
}
