export { httpStub } from '@creek-system-test/http/descriptors';
export type * from '@creek-system-test/http/descriptors';
