import { didYouMean } from './suggest';

test.each([
  ['tpoic', 'Did you mean "topic"?'],
  ['RECORDS', 'Did you mean "records"?'],
  ['nothing-alike', 'Known fields: records, topic.'],
])('%s: %s', (name, hint) => expect(didYouMean(name, ['topic', 'records'], 'fields')).toBe(hint));
