import { roundBeginningAt } from './steps';

test.each([
  ['IE IE', [1, 1]],
  ['I E', [2, 0]],
  ['I IE E I I E', [3, 0, 0, 3, 0, 0]],
  ['E IE', [1, 1]],
])('steps %s begin rounds of %j steps', (text, lengths) => {
  const steps: any[] = text
    .split(' ')
    .map((it) => ({ inputs: it.match(/I/) ?? [], expectations: it.match(/E/) ?? [] }));
  expect(steps.map((_, index) => roundBeginningAt(steps, index).length)).toEqual(lengths);
});
