export { httpStub, type HttpStub } from '@creek-system-test/http/descriptors';
