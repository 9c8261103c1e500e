import { HoldableClock } from './clock';
import { HookGuard } from './hook-guard';
import { TeardownStack } from './teardown-stack';

const signal = new AbortController().signal;
const never = () => new Promise<never>(() => {});

beforeEach(() => jest.useFakeTimers());
afterEach(() => jest.useRealTimers());

test('a held clock stands still, and its sleepers wait for the rest of their time', async () => {
  const clock = new HoldableClock();
  const woke = jest.fn();
  void clock.sleep(100, signal).then(woke);
  await jest.advanceTimersByTimeAsync(60);
  const [release, heldAt] = [clock.hold(), clock.now()];
  await jest.advanceTimersByTimeAsync(10_000);
  expect(clock.now()).toBe(heldAt);
  release();
  await jest.advanceTimersByTimeAsync(39);
  expect(woke).not.toHaveBeenCalled();
  await jest.advanceTimersByTimeAsync(1);
  expect(woke).toHaveBeenCalled();
});

test('a hook that never returns is given up on, but not while it says that it is busy', async () => {
  const guard = new HookGuard(1000);
  const outcome = jest.fn();
  const hook = () => guard.longRunning(() => new Promise((resolve) => setTimeout(resolve, 60_000))).then(never);
  guard.call({ what: 'The hook', signal }, hook).catch((error) => outcome(error.message));
  await jest.advanceTimersByTimeAsync(70_000);
  expect(outcome).not.toHaveBeenCalled();
  await jest.advanceTimersByTimeAsync(1000);
  expect(outcome).toHaveBeenCalledWith('The hook did not finish within 11 s');
});

test('teardowns run in reverse, past one that throws and one that hangs', async () => {
  const stack = new TeardownStack();
  const ran: string[] = [];
  stack.push({ name: 'first', limitMs: 1000, run: () => ran.push('first') });
  stack.push({ name: 'hanging', limitMs: 1000, run: never });
  stack.push({ name: 'throwing', limitMs: 1000, run: () => Promise.reject(new Error('no')) });
  stack.push({ name: 'last', limitMs: 1000, run: () => ran.push('last') });
  const unwinding = stack.unwind(signal);
  await jest.advanceTimersByTimeAsync(1000);
  expect((await unwinding).map(({ message }) => message)).toEqual([
    'The teardown of throwing failed: no',
    'The teardown of hanging did not finish within 1 s',
  ]);
  expect(ran).toEqual(['last', 'first']);
});

test('an interrupt cuts hanging teardowns short', async () => {
  const stack = new TeardownStack();
  for (const name of 'abc') stack.push({ name, limitMs: 60_000, run: never });
  const done = jest.fn();
  void stack.unwind(AbortSignal.abort()).then(done);
  await jest.advanceTimersByTimeAsync(3500);
  expect(done.mock.calls[0][0]).toHaveLength(3);
});
