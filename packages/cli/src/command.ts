import { problemsOf } from '@creek-system-test/model';
import { Guard, Interrupted } from './guard';
import { EXIT, type Host } from './host';
import { Terminal } from './terminal';

export interface CommandContext {
  readonly host: Host;
  readonly terminal: Terminal;
  readonly guard: Guard;
}

/** What a command throws means that nothing could be run. */
export async function execute(host: Host, command: (context: CommandContext) => Promise<number>): Promise<number> {
  const context = { host, terminal: new Terminal(host), guard: new Guard(host) };
  try {
    return await command(context);
  } catch (error) {
    if (!(error instanceof Interrupted)) context.terminal.report(problemsOf(error), 'error');
    return EXIT.nothingRan;
  }
}
