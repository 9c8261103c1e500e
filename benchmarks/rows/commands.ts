import type { Row } from '../bench';
import { start } from '../child';
import { medians, timed, withinRatio, withinTime } from '../measure';
import { BIN } from '../project';
import { samples, suite } from '../suites';

const SUITES = 200;

export const help: Row = async () => {
  const { ours, node } = await medians(async () => ({
    ours: await timed(() => start([process.execPath, BIN, '--help']).ended()),
    node: await timed(() => start([process.execPath, '-e', '0']).ended()),
  }));
  return [withinRatio('`--help`', ours, node, '`node -e 0`', 3)];
};

/** Each suite has two tests, each with an input file and an expectation file of three records. */
export const validate: Row = async ({ project }) => {
  const records = samples(3).map(
    ({ key, value }) => `  - key: ${key}\n    value:\n      id: ${value.id}\n      text: ${value.text}\n`,
  );
  const topicFile = (topic: string): string => `!creek/kafka-topic@1\ntopic: ${topic}\nrecords:\n${records.join('')}`;
  for (let index = 0; index < SUITES; index++) {
    const names = [`a${index}`, `b${index}`];
    project.write({
      [`files/suite-${index}.yml`]: suite(
        `suite ${index}`,
        names.map((name) => ({ input: name, expectation: name })),
      ),
    });
    for (const name of names) {
      project.write({
        [`files/inputs/${name}.yml`]: topicFile('in'),
        [`files/expectations/${name}.yml`]: topicFile('out'),
      });
    }
  }
  const { ours } = await medians(async () => ({
    ours: await timed(() => project.start(['validate', 'files']).ended()),
  }));
  return [withinTime('`validate` on 1,000 files', ours, 2000)];
};
