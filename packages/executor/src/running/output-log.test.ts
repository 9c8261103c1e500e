import { mkdtempSync, readFileSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { Secrets } from '@creek-system-test/model';
import fc from 'fast-check';
import { OutputLog } from './output-log';

const folder = mkdtempSync(path.join(tmpdir(), 'log-'));
afterAll(() => rmSync(folder, { recursive: true }));

test('however the output is cut into chunks, lines stay whole and secrets hidden', () => {
  const bytes = Buffer.from('héllo\r\nthe password is hunter2!\n\nno line break');
  const secrets = new Secrets();
  secrets.add('hunter2');
  fc.assert(
    fc.property(fc.uniqueArray(fc.nat(bytes.length)), (cuts) => {
      const log = new OutputLog('a-0', secrets);
      const lines: string[] = [];
      log.saveTo(path.join(folder, 'a.log'));
      log.onLine((line) => lines.push(line));
      const ends = [...cuts.sort((a, b) => a - b), bytes.length];
      ends.forEach((end, index) => log.write(bytes.subarray(ends[index - 1] ?? 0, end), 'stdout'));
      log.flush();
      log.closeFile();
      expect(lines).toEqual(['héllo', 'the password is ***!', '', 'no line break']);
      expect(readFileSync(path.join(folder, 'a.log'), 'utf8')).toBe('héllo\r\nthe password is ***!\n\nno line break\n');
    }),
    { seed: 4, numRuns: 50 },
  );
});

test('a file that cannot be written is a problem, and the tail still works', () => {
  const log = new OutputLog('a-0', new Secrets());
  log.saveTo(path.join(__filename, 'a.log'));
  log.write(Buffer.from('one\nbegun'), 'stderr');
  expect(log.problem?.message).toContain('Cannot save the log of a-0');
  expect(log.tailDetail()).toMatchObject({ lines: ['one', 'begun'] });
});
