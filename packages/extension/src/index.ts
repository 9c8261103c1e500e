export * from '@creek-system-test/model';
export * from '@creek-system-test/matcher';
export { field, readRecordFile, readTextFile } from '@creek-system-test/parser';
export type { Address, Exit, RunningInstance } from '@creek-system-test/runtime';
export { z } from 'zod';
export type * from './context';
export * from './extension';
export * from './item-types';
