import type { Ownership, Resource } from '@creek-system-test/model';
import { defineAggregate, defineService } from '../define';
import { checkResourceGroup, groupResources } from './resource-groups';
import { inBatches, resourcesOfStage, resourcesOfSuite } from './stages';

const thing = (id: string, ownership: Ownership, more = {}): Resource => ({ type: 'thing', id, ownership, ...more });
const ids = (resources: Resource[]) => resources.map(({ id }) => id);

const upstream = defineAggregate({ name: 'upstream', outputs: [thing('raw', 'owned', { size: 3 })] });
const first = defineService({
  name: 'first',
  inputs: [thing('raw', 'unowned'), thing('common', 'shared')],
  internals: [thing('store', 'unmanaged')],
  outputs: [thing('link', 'owned')],
  createsOwnResources: true,
});
const second = defineService({ name: 'second', inputs: [thing('link', 'unowned')], outputs: [thing('end', 'owned')] });
const all = [upstream, first, second];

test('each stage creates its own kind', () => {
  expect(ids(resourcesOfStage('init', [first, second], all))).toEqual(['common']);
  expect(ids(resourcesOfStage('service', [first, second], all))).toEqual(['link', 'end']);
  expect(resourcesOfStage('test', [first, second], all)).toEqual([thing('raw', 'owned', { size: 3 })]);
  expect(ids(resourcesOfStage('test', [second], all))).toEqual(['link']);
});

test('a suite gets all but what is unmanaged, or what a service creates by itself', () => {
  expect(ids(resourcesOfSuite([first, second], all))).toEqual(['raw', 'common', 'end']);
});

test('an unowned resource without a known owner is named', () => {
  expect(() => resourcesOfSuite([first], [first])).toThrow(
    '"first" uses raw, but no known service or aggregate owns it',
  );
});

test('nested resources are created before those that need them', () => {
  const schema = { ...thing('schema', 'owned'), type: 'schema' };
  const batches = inBatches([thing('plain', 'owned'), schema, thing('parent', 'owned', { nested: [schema] })]);
  expect(batches.map(({ resources }) => ids(resources))).toEqual([['plain'], ['schema'], ['parent']]);
});

describe('ownership', () => {
  const check = (...components: typeof all) =>
    checkResourceGroup(groupResources(components).get('x')!, new Map([['thing', { type: 'thing' }]])).map(
      (it) => it.message,
    );
  const using = (name: string, ownership: Ownership) => defineService({ name, outputs: [thing('x', ownership)] });

  test('two owners are both named', () => {
    expect(check(using('a', 'owned'), using('b', 'owned'))).toEqual(['x has more than one owner: "a" and "b"']);
  });

  test('an aggregate may publish what its service owns', () => {
    expect(
      check(using('a', 'owned'), using('b', 'unowned'), defineAggregate({ name: 'g', outputs: [thing('x', 'owned')] })),
    ).toEqual([]);
  });

  test.each(['shared', 'unmanaged'] as const)('owned and %s do not mix', (other) => {
    expect(check(using('a', 'owned'), using('b', other))).toEqual([
      'The descriptors of x disagree about who creates it',
    ]);
  });
});
