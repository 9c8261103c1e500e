import { callerLocation, type Resource } from '@creek-system-test/extension';

export interface HttpStub extends Resource {
  readonly type: 'http-stub';
  readonly name: string;
}

/**
 * An API that a service calls, and that tests stand in for. List it among the service's inputs or outputs: the service
 * is then told its address in `HTTP_STUB_<NAME>_URL`.
 */
export function httpStub(name: string): HttpStub {
  return { type: 'http-stub', id: `http-stub://${name}`, ownership: 'unmanaged', name, location: callerLocation() };
}
