import { defineExtension, type Extension } from '@creek-system-test/extension';
import { httpRequest } from './client/http-request';
import { httpResponse } from './client/http-response';
import { httpCalls } from './stub/http-calls';
import { httpStubInput } from './stub/http-stub';
import { startStubs, stubResource, type Stubs } from './stub/stubs';

export * from './descriptors';

export function httpExtension(): Extension {
  return defineExtension<Stubs>({
    name: 'http',
    resources: [stubResource],
    inputs: [httpRequest, httpStubInput],
    expectations: [httpResponse, httpCalls],
    setUp: startStubs,
    beforeTest: (_test, stubs) => stubs.forEach((stub) => stub.forgetCalls()),
    afterTest: (_test, stubs) => stubs.forEach((stub) => stub.forgetTestAnswers()),
  });
}
