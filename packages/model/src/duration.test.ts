import { formatDuration, parseDuration } from './duration';

test.each([
  [30, 30_000],
  ['1.5', 1500],
  ['250ms', 250],
  ['5m', 300_000],
  ['1w', 604_800_000],
  ['PT2M', 120_000],
  ['P1DT1H', 90_000_000],
  ['PT0.000001S', 0.001],
])('%j is %d ms', (text, ms) => expect(parseDuration(text)).toBeCloseTo(ms, 9));

test.each(['', '-1', 'P', 'PT', 'P1M', '5 minutes', -1, NaN])('%j is no duration', (text) => {
  expect(parseDuration(text)).toBeUndefined();
});

test('durations print in the unit that suits them', () => {
  expect([12.4, 999.6, 60_000, 125_000].map(formatDuration)).toEqual(['12 ms', '1 s', '60 s', '2 min 5 s']);
});
