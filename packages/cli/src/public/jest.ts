export { describeSuites } from '../embedded/describe-suites';
export type { RunOptions } from '../options/run-options';
