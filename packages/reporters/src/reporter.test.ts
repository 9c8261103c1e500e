import type { RunEvent } from '@creek-system-test/model';
import { Broadcast } from './reporter';
import { runResult } from './testing/samples';

test('a reporter that throws fails the run, once, and the others hear everything', () => {
  const heard: RunEvent[] = [];
  const broken = () => {
    throw new Error('disk full');
  };
  const broadcast = new Broadcast([
    { name: 'broken', listener: broken },
    { name: 'sound', listener: (event) => heard.push(event) },
  ]);
  broadcast.listener({ type: 'suiteStarted', suiteId: 0 });
  broadcast.listener({ type: 'runFinished', result: runResult([]) });
  const result = { passed: false, problems: [{ message: 'The broken reporter failed: disk full' }] };
  expect(heard).toMatchObject([{ type: 'suiteStarted' }, { type: 'runFinished', result }]);
  expect(broadcast.withFailures(runResult([]))).toMatchObject(result);
});
