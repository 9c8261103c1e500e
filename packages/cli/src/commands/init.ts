import { existsSync, mkdirSync, writeFileSync } from 'node:fs';
import path from 'node:path';
import { CreekError, messageOf } from '@creek-system-test/model';
import { globSync } from 'tinyglobby';
import type { CommandContext } from '../command';
import { EXIT } from '../host';
import { findOwnService } from '../init/own-service';
import { descriptor, SAMPLE_NAME, SAMPLE_SERVICE, testPackage, type Files } from '../init/templates';

function below(folder: string, files: Files): Files {
  return Object.fromEntries(Object.entries(files).map(([name, text]) => [`${folder}/${name}`, text]));
}

/** False where the file exists. */
function create(file: string, text: string): boolean {
  try {
    mkdirSync(path.dirname(file), { recursive: true });
    writeFileSync(file, text, { flag: 'wx' });
    return true;
  } catch (error) {
    if ((error as NodeJS.ErrnoException).syscall === 'open' && existsSync(file)) return false;
    throw new CreekError({ message: `${file} cannot be written: ${messageOf(error)}` });
  }
}

export function init(folder: string | undefined, { host, terminal }: CommandContext): number {
  const root = path.resolve(host.cwd, folder ?? '.');
  const has = (pattern: string): boolean => globSync(pattern, { cwd: root, ignore: ['**/node_modules/**'] }).length > 0;
  const hasDescriptors = has('**/*.descriptor.{ts,mts,cts,js,mjs,cjs}');
  if (hasDescriptors && has('src/system-test/**/*.{yml,yaml}')) {
    terminal.print('This project already has descriptors and tests, so nothing was written.');
    return EXIT.passed;
  }
  const own = hasDescriptors ? undefined : findOwnService(root);
  const files = {
    // It marks the project's root.
    ...(existsSync(path.join(root, 'package.json')) ? {} : { 'package.json': '{\n  "private": true\n}\n' }),
    ...(own ? { [`${own.name}.descriptor.ts`]: descriptor(own, false) } : below(`src/${SAMPLE_NAME}`, SAMPLE_SERVICE)),
    ...below('src/system-test', testPackage(own?.name ?? SAMPLE_NAME)),
  };
  const { green, yellow } = terminal.colours;
  for (const [name, text] of Object.entries(files)) {
    const file = path.join(root, name);
    terminal.print(`${create(file, text) ? green('Created') : yellow('Kept   ')} ${terminal.name(file)}`);
  }
  const needsClient = !own && !existsSync(path.join(root, 'node_modules/kafkajs'));
  terminal.print(
    '',
    own ? "Put your service's real topics into the descriptor and the test. Then:" : 'Next:',
    ...(root === host.cwd ? [] : [`  cd ${terminal.name(root)}`]),
    ...(needsClient ? ['  npm install kafkajs              # the sample service uses it'] : []),
    '  npx creek-system-test validate   # check the files',
    '  npx creek-system-test            # run the test',
  );
  return EXIT.passed;
}
