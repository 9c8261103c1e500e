export type * from './pattern';
export type * from './shape';
