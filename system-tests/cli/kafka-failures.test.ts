import { expectExitCode, runCli } from '../support/cli';
import { relayProject } from '../support/relay-project';
import { steady } from './trial-project';

const descriptors = `export default relay(
  'relay',
  [ownedInput('in', text)],
  [ownedOutput('out', { key: 'string', value: 'json' }), ownedOutput('audit', text)],
);`;

function yamlTest(name: string, sent: string[], expected: string[], topic = 'out'): string {
  const item = (name: string, records: string[]) =>
    `      - !creek/kafka-topic@1\n        topic: ${name}\n        records:${records.map((it) => `\n          - ${it}`).join('') || ' []'}\n`;
  return `  - name: ${name}\n    inputs:\n${item('in', sent)}    expectations:\n${item(topic, expected)}`;
}

const tests = [
  yamlTest(
    'a wrong value',
    [`{ key: a, value: '{"id":"7","items":[{"price":10.5}],"state":"open"}' }`],
    ['{ key: a, value: { id: 7, items: [{ price: !gt 11 }], state: open } }'],
  ),
  yamlTest('nothing comes', ['{ key: a, value: lost, headers: { to: audit } }'], ['{ key: a, value: 1 }']),
  yamlTest('one too many', ['{ key: a, value: 1, headers: { do: duplicate } }'], ['{ key: a, value: 1 }']),
  yamlTest('none may come', ['{ key: a, value: 1 }'], []),
  yamlTest(
    'out of order',
    ['{ key: a, value: 1 }', '{ key: a, value: 2 }'],
    ['{ key: a, value: 2 }', '{ key: a, value: 1 }'],
  ),
  yamlTest('unreadable output', ['{ key: a, value: not json }'], ['{ key: a }']),
  yamlTest('an unknown topic', ['{ key: a, value: 1 }'], ['{ key: a }'], 'uot'),
  yamlTest('the service dies', [`{ key: a, headers: { do: 'crash:3' } }`], ['{ key: a }']),
];

test('each kind of Kafka failure is shown', async () => {
  const cwd = relayProject(descriptors, { 'suite.yml': `name: relay\nservices: [relay]\ntests:\n${tests.join('')}` });
  const result = await runCli(['--runtime', 'process'], { cwd });
  expectExitCode(result, 1);
  // What kafkajs logs while it joins its group differs from run to run.
  expect(steady(result.stdout, cwd).replace(/^ +\| \{"level".*\n/gm, '')).toMatchSnapshot();
});
