import type { Bench, Row } from '../bench';
import { createTopics, startService } from '../floor';
import { medians, time, timed, type Result } from '../measure';
import { echoSuite } from '../suites';

const ALLOWANCE_MS = 1000;
const FURTHER_SUITES = 4;
const WATCHING = 'Watching for changes';

async function serviceLifeMs(bench: Bench): Promise<number> {
  const bootstrap = await bench.emptyBroker();
  await createTopics(bootstrap);
  return timed(async () => (await startService(bench.project, bootstrap)).stop('SIGTERM'));
}

function result(measure: string, { ours, service }: { ours: number; service: number }): Result {
  const figures = `${time(ours)} against ${time(service)}`;
  return {
    measure,
    figures,
    target: "at most the service's own start and stop + 1 s",
    met: ours <= service + ALLOWANCE_MS,
  };
}

export const furtherSuite: Row = async (bench) => {
  // The first suite starts the broker, and the last only marks where the one before it ends.
  for (let index = 0; index < FURTHER_SUITES + 2; index++) {
    bench.project.write({ [`suites/suite-${index}.yml`]: echoSuite(`suite ${index}`, 1) });
  }
  const figures = await medians(async () => {
    const { suites } = await bench.project.run(['suites', '--runtime', 'process']);
    const starts = suites.slice(1).map(({ startedAt }) => Date.parse(startedAt));
    return { ours: (Math.max(...starts) - Math.min(...starts)) / FURTHER_SUITES, service: await serviceLifeMs(bench) };
  });
  return [result('Each further suite', figures)];
};

export const watchRerun: Row = async (bench) => {
  let edits = 0;
  const edit = (): void => bench.project.write({ 'watched/suite.yml': echoSuite(`edit ${++edits}`, 1) });
  edit();
  const watcher = bench.project.start(['watched', '--runtime', 'process', '--watch']);
  const rerun = async (): Promise<void> => {
    await watcher.printed(`edit ${edits}`);
    await watcher.printed(WATCHING);
  };
  await rerun();
  const figures = await medians(async () => {
    const service = await serviceLifeMs(bench);
    edit();
    return { ours: await timed(rerun), service };
  });
  await watcher.stop('SIGINT');
  const output = await watcher.ended(130);
  if (/failed|errored/.test(output)) throw new Error(`A rerun did not pass:\n${output}`);
  return [result('A rerun under `--watch`, from saving the file', figures)];
};
