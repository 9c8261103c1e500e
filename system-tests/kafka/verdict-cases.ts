import { topic, type TestText } from '../support/relay-project';

export interface VerdictCase extends TestText {
  status: 'passed' | 'failed' | 'errored';
  says?: (string | RegExp)[];
  /** Its verdict has nothing to do with how the wait ends, so the slow fallback leaves it out. */
  settledOnly?: boolean;
}

export const descriptors = `
export default relay('relay', [ownedInput('in', { ...text, partitions: 12 }), ownedInput('in-json', { key: 'long', value: 'json' }),
    ownedInput('in-double', { key: 'int', value: 'double' }), ownedInput('in-window', { key: kafka.sessionWindowed('string'), value: 'string' })],
  [ownedOutput('out', text), ownedOutput('wide', { ...text, partitions: 4 }), ownedOutput('out-json', { key: 'long', value: 'json' }),
    ownedOutput('out-window', { key: kafka.sessionWindowed('string'), value: 'string' }),
    ownedOutput('table', { ...text, config: { 'cleanup.policy': 'compact' } })],
  { internals: [unmanagedTopic('never-made', text)] });
export const other = defineAggregate({ name: 'other', outputs: [ownedOutput('foreign', text)] });
`;

export const files = {
  'sent.csv': 'key;value;headers.trace\na;007;t1\n\nb;two;t2\n',
  'wanted.jsonl': '{"key":"a","value":"007","headers":{"trace":"t1"}}\n{"key":"b","value":"two"}\n',
  'misspelt.jsonl': '{"key":"a","vaule":"x"}\n',
  'code.ts': `
    import assert from 'node:assert/strict';
    export function* numbers({ args }) { for (let n = 0; n < args.count; n++) yield { key: 'k', value: 'v' + n }; }
    export const none = () => [];
    export function sumIs(records, { args }) { assert.equal(records.reduce((sum, { value }) => sum + value.n, 0n), args); }
    export const broken = (records) => records[0].nothing.here;
    export const no = () => false;
    export const anything = () => {};`,
};

const send = (records: string) => topic('in', records);
const out = (records: string) => topic('out', records);
const sendJson = (value: string) => topic('in-json', `{ key: 1, value: ${value}, headers: { to: out-json } }`);
const json = (value: string) => topic('out-json', `{ key: 1, value: ${value} }`);
const table = (rest: string) => `!creek/kafka-table@1 { topic: table, ${rest} }`;
const row = (key: string, value: string) => `{ key: ${key}, value: ${value}, headers: { to: table } }`;
const assertion = (name: string, args = '', rest = '') =>
  `!creek/kafka-assert@1 { topic: out-json, assert: { file: code.ts, export: ${name}${args} }${rest} }`;
const topics = (rest: string) => `!creek/kafka-topics@1 { ${rest} }`;
const one = send('{ key: a, value: one }');
const dropped = send('{ key: a, value: one, headers: { do: drop } }');
const twice = send('{ key: a, value: one, headers: { do: duplicate } }');
const swapped = send('{ key: a, value: one, headers: { do: hold } }, { key: a, value: two }');
const swappedKeys = send(
  '{ key: a, value: one, partition: 0, headers: { do: hold } }, { key: b, value: two, partition: 0 }',
);
const bigSum = topic(
  'in-json',
  ['{ n: 9007199254740993 }', '{ n: 9007199254740995 }']
    .map((it) => `{ key: 1, value: ${it}, headers: { to: out-json } }`)
    .join(),
);
/** Where the fallback would wait a whole minute for what never comes. */
const SHORT = 'verifierTimeout: 300ms';

const pass = (name: string, sent: TestText['send'], expected: TestText['expect'], options?: string): VerdictCase => ({
  name,
  send: sent,
  expect: expected,
  options,
  status: 'passed',
});
const fail = (
  name: string,
  sent: TestText['send'],
  expected: TestText['expect'],
  says: VerdictCase['says'],
  options?: string,
): VerdictCase => ({ name, send: sent, expect: expected, options, says, status: 'failed' });
const error = (
  name: string,
  sent: TestText['send'],
  expected: TestText['expect'],
  says: VerdictCase['says'],
  options?: string,
): VerdictCase => ({ name, send: sent, expect: expected, options, says, status: 'errored' });
const settledOnly = (...cases: VerdictCase[]) => cases.map((it) => ({ ...it, settledOnly: true }));

export const cases: VerdictCase[] = [
  pass('an equal record', one, out('{ key: a, value: one }')),
  fail('another value', one, out('{ key: a, value: onf }'), [
    'No record on "out" matches',
    /topic out, partition 0, offset \d/,
    'onf',
  ]),
  fail(
    'a dropped record',
    dropped,
    out('{ key: a }'),
    ['none arrived', 'Waited', '"in": 1 record', 'relay: running'],
    SHORT,
  ),
  fail('a duplicate', twice, out('{ key: a, value: one }'), ['1 extra record']),
  pass('a duplicate, with extras ignored', twice, out('records: [{ key: a }], extraRecords: ignore')),
  pass('nothing, as expected', dropped, out('records: []')),
  fail(
    'something where nothing may arrive',
    send('{ key: a }, { key: a, headers: { to: wide } }'),
    [out('records: []'), topic('wide', '{ key: a }')],
    ['Expected nothing on "out"'],
  ),
  fail('one key out of order', swapped, out('{ key: a, value: one }, { key: a, value: two }'), [
    'out of order',
    'BY_KEY',
  ]),
  pass(
    'one key out of order, under NONE',
    swapped,
    out('{ key: a, value: one }, { key: a, value: two }'),
    'outputOrdering: NONE',
  ),
  pass('two keys out of order', swappedKeys, out('{ key: a }, { key: b }')),
  fail(
    'two keys out of order, under STRICT',
    swappedKeys,
    out('{ key: a }, { key: b }'),
    ['out of order'],
    'outputOrdering: STRICT',
  ),
  pass('the right count', twice, out('count: 2')),
  pass(
    'a count that is already met waits on for the records beside it',
    send('{ key: a, value: one }, { key: a, value: two, headers: { do: "delay:500" } }'),
    out('count: !gte 1, records: [{ value: two }]'),
  ),
  fail('too high a count', twice, out('count: 1'), ['but 2 arrived']),
  fail('too low a count', dropped, out('count: !gte 1'), ['but 0 arrived'], SHORT),
  fail(
    'every topic is reported',
    dropped,
    [out('{ key: a }'), topic('wide', '{ key: b }')],
    ['on "out"', 'on "wide"'],
    SHORT,
  ),
  pass(
    'a table holds the latest values',
    send(`${row('a', 'x')}, ${row('b', 'y')}, ${row('a', 'z')}, ${row('b', 'null')}`),
    table('records: [{ key: a, value: z }, { key: b, value: null }]'),
  ),
  fail(
    'a table with an old value',
    dropped,
    table('records: [{ key: a, value: x }]'),
    ['No row in the table "table" matches'],
    SHORT,
  ),
  fail(
    'a table with a key that should be gone',
    dropped,
    table('records: [{ key: a, value: null }], extraRecords: ignore'),
    ['still has a row'],
    SHORT,
  ),
  fail('a table with an extra row', dropped, table('records: []'), ['Expected nothing in the table'], SHORT),
  pass('an assertion that holds', bigSum, assertion('sumIs', ', args: 18014398509481988', ', count: 2')),
  fail('an assertion with no records', dropped, assertion('anything'), ['but 0 arrived'], SHORT),
  {
    name: 'a step sees what an input-only step caused, and captures reach the next',
    status: 'passed',
    steps: [
      { send: send('{ key: a, value: one, sent: { partition: !capture place, offset: !gte 0 } }') },
      { expect: out('{ key: !capture found, value: one }') },
      {
        send: send('{ key: !var found, value: x, headers: { do: where } }'),
        expect: out('{ key: a, value: !template "${place}" }'),
      },
    ],
  },
  pass(
    'output that no one waits for',
    one,
    '!creek/service-log@1 { service: relay, line: !contains running, since: start }',
  ),
  pass('does not count against the next test', dropped, out('records: []')),

  ...settledOnly(
    fail('extras ignored, but a record missing', twice, out('records: [{ key: b }], extraRecords: ignore'), [
      'No record on "out" matches',
    ]),
    fail(
      "a count does not excuse another topic's extras",
      send('{ key: a, headers: { do: duplicate, to: wide } }'),
      out('count: 0, records: [{ topic: wide, key: a }]'),
      ['1 extra record'],
    ),
    pass('a row can be !absent', dropped, table('records: [{ key: b, value: !absent  }], extraRecords: ignore')),
    pass('headers can be !absent', one, out('{ headers: !absent , notes: [any, thing] }')),
    fail('headers that should be !absent', send('{ headers: { a: 1 } }'), out('{ headers: !absent  }'), ['headers']),
    pass(
      'some of the headers, as a list or under !allOf',
      send('{ headers: { a: [1, 2], b: 3 } }, { headers: { a: 1, b: 3 } }'),
      out(
        '{ headers: !partial [{ name: a, value: 1 }, { name: a, value: 2 }] }, ' +
          '{ headers: !allOf [!partial { a: 1 }, !size 2] }',
      ),
    ),
    fail(
      'a !partial list wants every value of a header that it names',
      send('{ headers: { a: [1, 2] } }'),
      out('{ headers: !partial [{ name: a, value: 1 }] }'),
      ['headers'],
    ),
    fail(
      'a forbidden value in a repeated header',
      send('{ headers: { a: [open, top secret] } }'),
      out('{ headers: { a: !not [!contains secret] } }'),
      ['headers.a'],
    ),
    fail('a forbidden topic, with flags', dropped, topics('forbidden: [!regex "(?i)^\\\\p{L}+-JSON"]'), [
      'in-json, out-json',
    ]),
    {
      name: "an assertion's count can be captured",
      status: 'passed',
      steps: [
        { send: bigSum, expect: assertion('anything', '', ', count: !allOf [2, !capture n]') },
        { send: twice, expect: out('count: !var n') },
      ],
    },
    pass('extras ignored by an option', twice, out('{ key: a }'), 'extraRecords: ignore'),
    fail(
      'nothing may arrive, even with extras ignored by an option',
      one,
      out('records: []'),
      ['Expected nothing'],
      'extraRecords: ignore',
    ),
    fail('a failure that relied on settling says so', dropped, out('{ key: a }'), ['settled', '--no-settle']),
    fail('fewer than expected', one, out('{ key: a }, { key: a }'), ['found 1 of 2 records']),
    pass(
      'STRICT in order',
      send('{ key: a, partition: 0 }, { key: b, partition: 0 }'),
      out('{ key: a }, { key: b }'),
      'outputOrdering: STRICT',
    ),
    error(
      'STRICT over several partitions',
      one,
      topic('wide', '{ key: a }, { key: b }'),
      ['STRICT ordering needs one partition'],
      'outputOrdering: STRICT',
    ),
    pass(
      'a wildcard leaves the record that an exact entry needs',
      send('{ key: a, value: one }, { key: a, value: two }'),
      out('{ key: a }, { key: a, value: one }'),
      'outputOrdering: NONE',
    ),
    pass('an absent key matches a null key', send('{ value: one }'), out('{}')),
    fail('a null key is not an absent one', one, out('{ key: null }'), ['key']),
    fail('an empty value is not null', send('{ key: a, value: "" }'), out('{ key: a, value: null }'), ['value']),
    fail('null is not empty', send('{ key: a }'), out('{ key: a, value: "" }'), ['value']),
    pass('text stays as typed', send('{ key: 007, value: 1.10 }'), out('{ key: "007", value: "1.10" }')),
    pass(
      'numbers reach the wire exactly',
      topic('in-json', '{ key: 1622262145390972929, value: { n: 0.10000000000000000000001 }, headers: { do: hex } }'),
      out(
        `{ key: "${1622262145390972929n.toString(16)}", value: "${Buffer.from('{"n":0.10000000000000000000001}').toString('hex')}" }`,
      ),
    ),
    pass(
      'a double is written as Java writes it',
      topic('in-double', '{ key: -2, value: 1.5, headers: { do: hex } }'),
      out('{ key: fffffffe, value: "3ff8000000000000" }'),
    ),
    pass('JSON numbers compare by value', sendJson('{ n: 1.0 }'), json('{ n: 1 }')),
    fail('the last digit counts', sendJson('{ n: 9007199254740993 }'), json('{ n: 9007199254740992 }'), [
      'value.n',
      '9007199254740993',
    ]),
    fail('a number is not text', sendJson('{ n: 1 }'), json('{ n: "1" }'), ['value.n']),
    fail('a null field is not an absent one', sendJson('{ n: null }'), json('{}'), ['value.n']),
    pass('matchers at depth', sendJson('{ a: [{ b: 3, c: x }] }'), json('{ a: [!partial { b: !gt 2 }] }')),
    pass("Java's partitioning", send('{ key: "100:48069", headers: { do: where } }'), out('{ value: 9 }')),
    pass(
      'partition and timestamp',
      send('{ key: a, timestamp: 2024-05-01T12:00:00Z, headers: { do: "pin:2", to: wide } }'),
      topic('wide', '{ partition: 2, timestamp: 1714564800000 }'),
    ),
    fail(
      'another partition',
      send('{ key: a, headers: { do: "pin:2", to: wide } }'),
      topic('wide', '{ partition: 1 }'),
      ['partition'],
    ),
    fail('another timestamp', send('{ key: a, timestamp: 5 }'), out('{ timestamp: 6 }'), ['timestamp']),
    pass(
      'headers as a map, in any order',
      send('{ headers: { a: 1, b: !hex 00ff00 } }'),
      out('{ headers: { b: !!binary AP8A, a: !regex "[0-9]" } }'),
    ),
    fail('an extra header', send('{ headers: { a: 1, b: 2 } }'), out('{ headers: { a: 1 } }'), ['headers.b']),
    pass('some of the headers', send('{ headers: { a: 1, b: 2 } }'), out('{ headers: !partial { a: 1 } }')),
    pass(
      'repeated headers',
      send('{ headers: [{ name: a, value: 1 }, { name: a, value: 2 }] }'),
      out('{ headers: [{ name: a, value: 1 }, { name: a, value: 2 }] }'),
    ),
    fail(
      'repeated headers in another order',
      send('{ headers: { a: [1, 2] } }'),
      out('{ headers: [{ name: a, value: 2 }, { name: a, value: 1 }] }'),
      ['headers'],
    ),
    fail('a repeated header is not a single one', send('{ headers: { a: [1, 1] } }'), out('{ headers: { a: 1 } }'), [
      'headers.a',
    ]),
    pass(
      'a window',
      topic('in-window', '{ key: a, window: { start: 1, end: 2 }, headers: { to: out-window } }'),
      topic('out-window', '{ key: a, window: { start: 1, end: 2 } }'),
    ),
    fail(
      'another window',
      topic('in-window', '{ key: a, window: { start: 1, end: 2 }, headers: { to: out-window } }'),
      topic('out-window', '{ key: a, window: { end: 3 } }'),
      ['window.end'],
    ),
    pass('poison bytes, expected as such', sendJson('!hex 7b00'), json('!hex 7b00')),
    error('output that cannot be read, even against {}', sendJson('!hex 7b00'), topic('out-json', '{}'), [
      'Cannot read the value',
      /partition 0, offset \d/,
    ]),
    pass('records from files', send('from: sent.csv'), out('from: wanted.jsonl')),
    fail('records from a file that do not come', dropped, out('from: wanted.jsonl'), ['wanted.jsonl:1']),
    error('a misspelt field in a record file', send('from: misspelt.jsonl'), out('{}'), [
      'Unknown field "vaule"',
      'Did you mean "value"',
    ]),
    pass(
      'generated records',
      send('generate: { file: code.ts, export: numbers, args: { count: 3 } }'),
      out('{ value: v0 }, { value: v1 }, { value: v2 }'),
    ),
    error('a generator that gives nothing', send('generate: { file: code.ts, export: none }'), out('records: []'), [
      'no records',
    ]),
    fail('a sent record that lands elsewhere', send('{ key: a, partition: 3, sent: { partition: 4 } }'), out('{}'), [
      'did not land as expected',
    ]),
    fail('an assertion that throws', bigSum, assertion('sumIs', ', args: 5'), ['The assertion failed', 'code.ts']),
    error('an assertion with a bug', bigSum, assertion('broken'), ['The assertion broke']),
    error('an assertion that returns false', bigSum, assertion('no'), ['returned false']),
    pass(
      'the topics are as declared',
      dropped,
      topics(
        'topics: [{ name: wide, partitions: 4 }, { name: table, config: { cleanup.policy: compact } }], forbidden: [-repartition$]',
      ),
    ),
    fail(
      'a topic with other settings',
      dropped,
      topics('topics: [{ name: wide, partitions: 3, config: { cleanup.policy: compact } }]'),
      ['partitions', 'cleanup.policy'],
    ),
    fail('a missing topic', dropped, topics('topics: [{ name: wida }]'), ['does not exist', 'Did you mean "wide"']),
    fail('a forbidden topic', dropped, topics('forbidden: ".*-json"'), ['in-json, out-json']),
    error('an unknown topic', topic('inn', '{}'), out('{}'), ['Unknown topic "inn"', 'Did you mean "in"']),
    error("another component's topic", one, topic('foreign', '{}'), ['aggregate "other"']),
    error('sending to an output', topic('out', '{}'), out('{}'), ['only an output']),
    error('expecting on an input', one, topic('in', '{}'), ['only an input']),
    error('silence on a topic that does not exist', dropped, topic('never-made', 'records: []'), ['does not exist']),
    error('files that contradict each other', one, [out('records: []'), out('{}')], ['another file expects records']),
    error('a value that does not fit, after a good input', [one, topic('in-json', '{ key: x }')], out('{}'), ['long']),
    pass('leaves the next test alone', dropped, out('records: []')),
    error('a partition that does not exist', send('{ partition: 12 }'), out('{}'), ['no partition 12']),
    error('a day that does not exist', send('{ timestamp: 2023-02-30T00:00:00Z }'), out('{}'), [
      'timestamp is not a time',
    ]),
    error('an image for one test', one, out('{}'), ['not for one test'], 'kafkaDockerImage: x'),
  ),
];
