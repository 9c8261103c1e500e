const common = {
  testEnvironment: 'node',
  transform: { '\\.[jt]s$': ['@swc/jest', { jsc: { target: 'es2022' } }] },
  // chalk is published as an ES module only.
  transformIgnorePatterns: ['/node_modules/(?!chalk/)', '<rootDir>/dist/'],
};

export default {
  testTimeout: 180_000,
  projects: [
    { ...common, displayName: 'unit', roots: ['<rootDir>/packages'], testMatch: ['**/*.test.ts'] },
    { ...common, displayName: 'system', roots: ['<rootDir>/system-tests'], testMatch: ['**/*.test.ts'] },
  ],
};
