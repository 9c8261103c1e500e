import { readFileSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { createProject, writeFiles, type Files } from '../../support/project';
import { bundle } from '../../support/relay-project';

export type Patch = [file: string, from: string, to: string];

/** A built copy of an example, with its source patched first. */
export function copyOfExample(name: string, patches: Patch[] = [], files: Files = {}): string {
  const project = createProject(files, `examples/${name}`);
  for (const [file, from, to] of patches) {
    const source = readFileSync(path.join(project, file), 'utf8');
    if (!source.includes(from)) throw new Error(`${file} no longer holds: ${from}`);
    writeFileSync(path.join(project, file), source.replace(from, to));
  }
  writeFiles(project, { 'dist/main.js': bundle(path.join(project, 'src/main.ts')) });
  return project;
}
