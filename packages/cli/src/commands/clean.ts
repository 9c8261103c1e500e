import { printable } from '@creek-system-test/reporters';
import { clean as removeLeftovers } from '@creek-system-test/runtime';
import type { CommandContext } from '../command';
import { EXIT } from '../host';

export async function clean({ host, terminal, guard }: CommandContext): Promise<number> {
  const { removed } = await guard.race(removeLeftovers(host.env));
  terminal.print(...removed.map((name) => `Removed ${printable(name)}`));
  if (removed.length === 0) terminal.print('Nothing to remove: no run that has ended left anything behind.');
  return EXIT.passed;
}
