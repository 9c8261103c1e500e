import { defineAggregate, defineService } from '../define';
import { checkComponent, checkUniqueNames } from './check-components';

const service = (more: object) => defineService({ name: 'a', command: ['x'], ...more });
const said = (component: any) =>
  checkComponent(component)
    .map(({ message, hint }) => `${message} ${hint ?? ''}`)
    .join('\n');

test('a sound descriptor has no problem', () => {
  expect(
    checkComponent(service({ ports: { http: 80 }, ready: { http: '/' }, startupTimeout: '5s', inputs: undefined })),
  ).toEqual([]);
});

test.each([
  [{ name: ' ' }, 'name must not be blank'],
  [{ name: 'a\nb' }, 'control characters'],
  [{ command: undefined }, 'nothing says how to run it'],
  [{ command: 'node main.js' }, 'command must be a list'],
  [{ dockerImage: '' }, 'dockerImage must not be blank'],
  [{ dockerimage: 'x' }, 'Did you mean "dockerImage"'],
  [{ inputs: [undefined] }, 'inputs[0] is not a resource'],
  [{ ready: { http: '/' } }, 'ready needs the port "http"'],
  [{ ready: { logs: /x/ } }, 'ready must be one of'],
  [{ startupTimeout: 'soon' }, 'startupTimeout is no duration'],
  [{ testEnvironment: null }, 'testEnvironment is wrong'],
])('%j: %s', (more, text) => expect(said(service(more))).toContain(text));

test('an aggregate has only what it owns, and no internals', () => {
  const unowned = { type: 't', id: 'x', ownership: 'unowned' } as const;
  expect(said(defineAggregate({ name: 'g', inputs: [unowned] }))).toContain('x is unowned');
  expect(said(defineAggregate({ name: 'g', internals: [unowned] } as any))).toContain('internals are not allowed');
});

test('names are unique among services, though an aggregate may share one', () => {
  const location = { file: 'f', line: 1, column: 1 };
  const components = [service({}), defineAggregate({ name: 'a' }), service({})].map((it) => ({ ...it, location }));
  expect(checkUniqueNames(components).map(({ message }) => message)).toEqual(['Two services are named "a"']);
});
