import { readdirSync, readFileSync } from 'node:fs';
import js from '@eslint/js';
import tseslint from 'typescript-eslint';

const tests = ['**/*.test.ts', '**/testing/**', 'system-tests/**'];

/** A package may import only Node, its own files and the dependencies in its manifest. */
function importBoundary(name) {
  const manifest = JSON.parse(readFileSync(new URL(`packages/${name}/package.json`, import.meta.url), 'utf8'));
  const allowed = Object.keys(manifest.dependencies).map((dependency) => `|${dependency}($|/)`);
  const forbidden = `^(?!node:|\\.${allowed.join('')})|^(\\.\\./)+[^/]+/src/`;
  const message = `packages/${name}/package.json does not allow this import.`;
  const selector = `ImportExpression > Literal[value=/${forbidden.replaceAll('/', '\\u002F')}/]`;
  return {
    files: [`packages/${name}/src/**/*.ts`],
    ignores: tests,
    rules: {
      'no-restricted-imports': ['error', { patterns: [{ regex: forbidden, message }] }],
      'no-restricted-syntax': ['error', { selector, message }],
    },
  };
}

export default tseslint.config(
  { ignores: ['**/dist/', '**/build/', '**/target/', '**/.venv/'] },
  js.configs.recommended,
  tseslint.configs.strict,
  {
    rules: {
      // The type checker finds these in source, and running finds them in tests.
      'no-undef': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    files: ['{packages,scripts,benchmarks,soak,examples}/**/*.ts'],
    ignores: tests,
    languageOptions: { parserOptions: { project: './tsconfig.json', tsconfigRootDir: import.meta.dirname } },
    rules: {
      '@typescript-eslint/explicit-function-return-type': ['error', { allowExpressions: true }],
      '@typescript-eslint/no-floating-promises': 'error',
      '@typescript-eslint/no-misused-promises': 'error',
    },
  },
  {
    files: tests,
    rules: {
      '@typescript-eslint/no-explicit-any': 'off',
      '@typescript-eslint/no-non-null-assertion': 'off',
      '@typescript-eslint/no-require-imports': 'off',
    },
  },
  readdirSync(new URL('packages', import.meta.url)).map(importBoundary),
);
