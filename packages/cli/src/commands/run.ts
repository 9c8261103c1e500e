import type { CommandContext } from '../command';
import { EXIT } from '../host';
import type { GivenOptions } from '../options/flags';
import { echoLines } from '../run/echo';
import { runOnce } from '../run/run-once';
import { openWorkspace } from '../workspace';

export type RunFlags = GivenOptions & { readonly watch?: boolean; readonly echoOnly?: boolean };

export async function run({ watch, echoOnly, ...given }: RunFlags, context: CommandContext): Promise<number> {
  const workspace = await openWorkspace(given, context);
  if (echoOnly) {
    context.terminal.print(...echoLines(workspace));
    return EXIT.passed;
  }
  if (watch) return (await import('../watch/watch')).watch(workspace, context);
  const { passed, interrupted } = await runOnce(workspace, context);
  return passed && !interrupted ? EXIT.passed : EXIT.failed;
}
