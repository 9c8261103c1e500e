import { uniqueFileNames } from './file-names';

test('names become safe and stay apart, whatever their case', () => {
  expect(uniqueFileNames(['a b', 'A/B', 'a_b-2', '..', 'CON', 'é'])).toEqual([
    'a_b',
    'A_B-2',
    'a_b-2-2',
    '__',
    '_CON',
    '_',
  ]);
});
