export type * from './runtime';
