import { collector } from '../testing/samples';
import { noColours } from '../text/colours';
import { Screen } from './screen';

afterEach(() => jest.useRealTimers());

test('on a terminal, an activity is drawn below the lines, cut to the width, and erased at the end', () => {
  jest.useFakeTimers({ now: 0 });
  const output = collector(true);
  const screen = new Screen(output, {}, noColours);
  screen.begin(0, 'x'.repeat(100));
  jest.advanceTimersByTime(2000);
  output.text = '';
  screen.print(['done']);
  screen.endAll();
  expect(output.text).toBe(`\x1b[Jdone\n\x1b[?7l  ⠋ ${'x'.repeat(41)}… 2 s\n\x1b[?7h\x1b[1A\x1b[J`);
  expect(jest.getTimerCount()).toBe(0);
});

test.each([
  [false, {}],
  [true, { TERM: 'dumb' }],
  [true, { CI: 'true' }],
])('terminal %s with %j gets only plain lines', (isTTY, env) => {
  const output = collector(isTTY);
  const screen = new Screen(output, env, noColours);
  screen.begin(0, 'busy');
  screen.print(['done']);
  screen.endAll();
  expect(output.text).toBe('done\n');
});

test('under GitHub Actions, no line is a workflow command', () => {
  const output = collector();
  new Screen(output, { GITHUB_ACTIONS: 'true' }, noColours).print(['  ::error::x', 'a ##[error]b', 'a::b']);
  expect(output.text).toBe('  :\\:error::x\na ##\\[error]b\na::b\n');
});
