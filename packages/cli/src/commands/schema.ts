import { mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { CreekError, messageOf } from '@creek-system-test/model';
import { customTags, jsonSchemas } from '@creek-system-test/parser';
import type { CommandContext } from '../command';
import { EXIT } from '../host';
import type { GivenOptions } from '../options/flags';
import { withSlashes } from '../run/filters';
import { openWorkspace, type Workspace } from '../workspace';

const SETTINGS_FILE = 'vscode-settings.json';

/** Which schema is for which files, as the YAML language server takes it. */
function schemaGlobs({ root, testDirectory }: Workspace, folder: string): Record<string, string[]> {
  const tests = withSlashes(path.relative(root, testDirectory)) || '.';
  const yaml = '*.{yml,yaml}';
  const below = (name: string): string => `${tests}/**/${name}/**/${yaml}`;
  const globs = {
    suite: [`${tests}/**/${yaml}`, ...['inputs', 'seed', 'expectations', 'options'].map((name) => `!${below(name)}`)],
    input: [below('inputs'), below('seed')],
    expectation: [below('expectations')],
    option: [below('options')],
  };
  const fileOf = (kind: string): string => `./${withSlashes(path.relative(root, path.join(folder, kind)))}.schema.json`;
  return Object.fromEntries(Object.entries(globs).map(([kind, patterns]) => [fileOf(kind), patterns]));
}

export async function schema(flags: GivenOptions & { output?: string }, context: CommandContext): Promise<number> {
  const { host, terminal } = context;
  const workspace = await openWorkspace({ root: flags.root }, context);
  const { root, extensions } = workspace;
  const folder = flags.output === undefined ? path.join(root, 'build/schemas') : path.resolve(host.cwd, flags.output);
  const types = {
    inputs: extensions.flatMap(({ inputs = [] }) => inputs),
    expectations: extensions.flatMap(({ expectations = [] }) => expectations),
    options: extensions.flatMap(({ options = [] }) => options),
  };
  const settings = { 'yaml.schemas': schemaGlobs(workspace, folder), 'yaml.customTags': customTags(types) };
  for (const [name, content] of Object.entries({ ...jsonSchemas(types), [SETTINGS_FILE]: settings })) {
    const file = path.join(folder, name);
    try {
      mkdirSync(folder, { recursive: true });
      writeFileSync(file, `${JSON.stringify(content, undefined, 2)}\n`);
    } catch (error) {
      throw new CreekError({ message: `${file} cannot be written: ${messageOf(error)}` });
    }
    terminal.print(`Wrote ${terminal.name(file)}`);
  }
  terminal.print('', `For completion in VS Code, copy what ${SETTINGS_FILE} holds into .vscode/settings.json.`);
  return EXIT.passed;
}
