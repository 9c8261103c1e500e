import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { readValue } from '@creek-system-test/matcher';
import { problemsOf, toPlain, type Node, type Problem } from '@creek-system-test/model';
import { z } from 'zod';
import { field, loadTestPackages, type LoadSettings, type TypeCatalog } from '..';

export type Files = Record<string, string | Uint8Array>;

const folders: string[] = [];

afterAll(() => {
  for (const folder of folders) rmSync(folder, { recursive: true, force: true });
});

export function folderWith(files: Files): string {
  const folder = realpathSync(mkdtempSync(path.join(tmpdir(), 'parser é ')));
  folders.push(folder);
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(path.dirname(path.join(folder, name)), { recursive: true });
    writeFileSync(path.join(folder, name), content);
  }
  return folder;
}

const topic = (payload: z.ZodType<Node>) => ({
  type: 'acme/topic@1',
  aliases: ['acme_topic'],
  schema: z
    .strictObject({
      topic: z.string(),
      records: z.array(z.strictObject({ key: payload.optional(), value: payload.optional() })).optional(),
      from: field.recordFile().optional(),
    })
    .refine(({ records, from }) => records ?? from, 'Give "records" or "from"'),
});

export const types: TypeCatalog = {
  inputs: [
    topic(field.data()),
    {
      type: 'acme/request@1',
      schema: z.strictObject({ path: field.template(), status: z.int().optional(), body: field.pattern().optional() }),
      checksSomething: (request: any) => request.status !== undefined,
    },
  ],
  expectations: [topic(field.pattern())],
  options: [
    {
      type: 'acme/options@1',
      schema: z.strictObject({ wait: field.duration().default(1000), order: z.enum(['NONE', 'BY_KEY']).optional() }),
    },
  ],
};

export const TOPIC = '!acme/topic@1\ntopic: t\nrecords:\n  - key: 1\n';
export const INLINE = '!acme/topic@1 { topic: t, records: [] }';

export function suiteOf(tests: string, more = ''): string {
  return `name: s\nservices: [a]\ntests:\n${tests.replace(/^\n/, '').trimEnd()}\n${more}`;
}

/** `file:line:column message (hint)`. */
export function show({ message, location, hint }: Problem, folder?: string): string {
  const file = location && (folder ? path.relative(folder, location.file) : path.basename(location.file));
  return `${location ? `${file}:${location.line}:${location.column} ` : ''}${message}${hint ? ` (${hint})` : ''}`;
}

export function thrownBy(action: () => unknown): string {
  try {
    action();
  } catch (error) {
    return problemsOf(error)
      .map((problem) => show(problem))
      .join('\n');
  }
  throw new Error('Nothing was thrown');
}

export async function loadFolder(directory: string, settings: Partial<LoadSettings> = {}) {
  const loaded = await loadTestPackages({ directory, types, env: {}, ...settings });
  const shown = (problems: Problem[]) => problems.map((problem) => show(problem, directory));
  return { ...loaded, directory, problems: shown(loaded.problems), warnings: shown(loaded.warnings) };
}

export function load(files: Files, settings: Partial<LoadSettings> = {}) {
  return loadFolder(folderWith(files), settings);
}

export async function loadValid(files: Files, settings: Partial<LoadSettings> = {}) {
  const loaded = await load(files, settings);
  expect(loaded.problems).toEqual([]);
  return { ...loaded, suite: loaded.suites[0]! };
}

export function plain(node: Node | undefined): any {
  return node && toPlain(readValue(node));
}
