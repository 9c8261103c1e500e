import { jestInvocation } from './child';

test("an invocation of Jest is named after its main process, and never after the shell's", () => {
  const isWorker = process.argv[1]?.includes('jest-worker');
  expect(jestInvocation()).toBe(`jest-${isWorker ? process.ppid : process.pid}`);
});
