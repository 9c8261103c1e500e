import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import path from 'node:path';
import { OwnWrites } from './own-writes';

const folder = mkdtempSync(path.join(tmpdir(), 'own-writes-'));
afterAll(() => rmSync(folder, { recursive: true }));
afterEach(() => jest.useRealTimers());

function writing(runEndsInMs: number) {
  const writes = new OwnWrites();
  jest.useFakeTimers({ now: Date.now() + runEndsInMs });
  writes.runEnded();
  return (name: string, content: string, isNeeded = false) => {
    writeFileSync(path.join(folder, name), content);
    return writes.isEdit(path.join(folder, name), isNeeded);
  };
}

test('after a run, every write is an edit', () => {
  const write = writing(-60_000);
  expect([write('state.db', 'a'), write('main.js', 'a'), write('main.js', 'a')]).toEqual([true, true, true]);
});

test('during a run, only new content in code or in what a suite reads is', () => {
  const write = writing(60_000);
  expect([write('state.db', 'a'), write('rows.csv', 'a', true)]).toEqual([false, true]);
  expect([write('main.js', 'a'), write('main.js', 'a'), write('main.js', 'b')]).toEqual([true, false, true]);
});
