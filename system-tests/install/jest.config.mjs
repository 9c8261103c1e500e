import root from '../../jest.config.mjs';

// These need the npm registry, so they are not part of `npm test`.
export default {
  transform: root.projects[0].transform,
  testMatch: ['<rootDir>/*.check.ts'],
  testTimeout: 900_000,
};
