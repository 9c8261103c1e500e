import { plural, type Disabled } from '@creek-system-test/model';
import { printable } from '@creek-system-test/reporters';
import type { CommandContext } from '../command';
import { EXIT } from '../host';
import type { GivenOptions } from '../options/flags';
import { select } from '../run/selection';
import { openWorkspace } from '../workspace';

export async function list(given: GivenOptions, context: CommandContext): Promise<number> {
  const { terminal } = context;
  const { bold, dim, yellow } = terminal.colours;
  const { suites } = await select(await openWorkspace(given, context), context);
  const remark = (disabled?: Disabled): string =>
    disabled ? yellow(` (disabled: ${printable(disabled.reason)})`) : '';
  for (const { name, location, disabled, tests } of suites) {
    terminal.print(
      `${bold(printable(name))}  ${dim(terminal.name(location.file))}${remark(disabled)}`,
      ...tests.map((test) => `  ${printable(test.name)}${remark(test.disabled)}`),
      '',
    );
  }
  terminal.print(`${plural(suites.length, 'suite')}, ${plural(suites.flatMap(({ tests }) => tests).length, 'test')}`);
  return EXIT.passed;
}
